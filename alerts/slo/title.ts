import { formatDuration } from '../../lib/service/duration.js';
import { type LabelMatch, listOf, type Slo, windowSeconds } from '../../lib/service/slos/index.js';
import { decimal } from './numbers.js';

const UNITS = [
  ['day', 86_400],
  ['hour', 3600],
  ['minute', 60],
  ['second', 1],
] as const;

/** 2,592,000 seconds is "30 days". */
export function durationInWords(length: number): string {
  const unit = UNITS.find(([, size]) => length % size === 0);
  if (!unit) return formatDuration(length);
  const count = length / unit[1];
  return `${count} ${unit[0]}${count === 1 ? '' : 's'}`;
}

function matchInWords(match: LabelMatch): string {
  if (typeof match === 'object') {
    if ('not' in match) return `all but ${listOf(match.not).join(', ')}`;
    if ('matches' in match) return `any like ${match.matches}`;
    if ('notMatches' in match) return `any not like ${match.notMatches}`;
  }
  return listOf(match).join(', ');
}

function narrowed(noun: string, options: Readonly<Record<string, LabelMatch | undefined>>): string {
  const parts = Object.entries(options).flatMap(([name, match]) =>
    match === undefined ? [] : [`${name} ${matchInWords(match)}`],
  );
  return parts.length > 0 ? `${noun} (${parts.join('; ')})` : noun;
}

function promise(slo: Slo): string {
  switch (slo.kind) {
    case 'availability':
    case 'latency': {
      const requests = narrowed('requests', { route: slo.route, method: slo.method, status: slo.status });
      return slo.kind === 'latency'
        ? `${requests} are answered within ${slo.threshold}`
        : `${requests} succeed`;
    }
    case 'jobSuccess':
      return `${narrowed('jobs', { named: slo.job })} succeed`;
    case 'jobDuration':
      return `${narrowed('jobs', { named: slo.job })} end within ${slo.threshold}`;
    case 'ratio':
      return `${narrowed(slo.total.metric, slo.total.where ?? {})} events are good`;
    case 'raw':
      return 'events are good';
    case 'timeSlices': {
      const bounds = { below: slo.below, 'at most': slo.atMost, above: slo.above, 'at least': slo.atLeast };
      const kept = Object.entries(bounds).filter(([, bound]) => bound !== undefined);
      if (kept.length === 0) return 'the time the probe succeeds';
      const subject = slo.gauge ? narrowed(slo.gauge.metric, slo.gauge.where ?? {}) : 'the value';
      return `the time ${subject} is ${kept.map((bound) => bound.join(' ')).join(' and ')}`;
    }
  }
}

/** The SLO in plain words: "99.9% of requests succeed over 30 days". */
export function titleOf(slo: Slo): string {
  const groups = slo.by ? `, for each ${listOf(slo.by).join(' and ')}` : '';
  return `${decimal(slo.target)}% of ${promise(slo)} over ${durationInWords(windowSeconds(slo))}${groups}`;
}
