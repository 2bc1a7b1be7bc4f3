export { SEVERITIES } from '../lib/service/slos/index.js';

/**
 * Text as a Go template that expands to exactly that text. Prometheus expands an alert's labels and
 * annotations, so every part of them that a user wrote goes through here.
 */
export function literal(text: string): string {
  // A single brace at either end could meet another when pieces are joined.
  return text.replace(/\{{2,}|^\{|\{$/g, (braces) => `{{ "${braces}" }}`);
}

/** An alert's labels, from plain text. Those that are undefined are left out. */
export function alertLabels(labels: Readonly<Record<string, string | undefined>>): Record<string, string> {
  return Object.fromEntries(
    Object.entries(labels).flatMap(([name, value]) => (value === undefined ? [] : [[name, literal(value)]])),
  );
}

export interface AlertText {
  /** A Go template: one line in plain words. */
  readonly summary: string;
  /** A Go template. */
  readonly description?: string;
  /** The uid of the dashboard to open first. */
  readonly dashboard: string;
  /** A Go template: what to do. It travels in the alert, so it can be read when all else is down. */
  readonly steps: string;
  /** The owner's own runbook, as plain text. */
  readonly runbookUrl?: string;
}

/** The annotations that every alert has, and that the notifications are written from. */
export function alertAnnotations(text: AlertText, grafanaUrl: string): Record<string, string> {
  return {
    summary: text.summary,
    ...(text.description && { description: text.description }),
    dashboard_url: literal(`${grafanaUrl.replace(/\/+$/, '')}/d/${text.dashboard}`),
    runbook: text.steps,
    ...(text.runbookUrl && { runbook_url: literal(text.runbookUrl) }),
  };
}
