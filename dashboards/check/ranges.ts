import { formatDuration } from '../../lib/service/duration.js';
import type { Project } from '../../lib/service/project.js';
import type { Finding } from './finding.js';

export function checkReach(
  seconds: number,
  signal: keyof Project['retentionSeconds'],
  project: Project,
): Finding[] {
  const kept = project.retentionSeconds[signal];
  if (seconds <= kept) return [];
  const cause = `It reaches back ${formatDuration(seconds)}, but ${signal} are kept for ${formatDuration(kept)}.`;
  return [{ id: 'range-beyond-retention', cause, mend: `Shorten the range, or raise retention.${signal}.` }];
}

/** A change is measured between two samples. */
export function checkTwoSamplesFit(name: string, seconds: number, { scrapeSeconds }: Project): Finding[] {
  if (seconds > scrapeSeconds) return [];
  const cause = `${name}() needs two samples in ${formatDuration(seconds)}, but one is taken every ${formatDuration(scrapeSeconds)}.`;
  const mend = `Use ${formatDuration(4 * scrapeSeconds)} or more; in a panel, $__rate_interval.`;
  return [{ id: 'range-too-short', cause, mend }];
}
