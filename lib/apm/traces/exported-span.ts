import type { Attributes, AttributeValue } from '@opentelemetry/api';
import type { ReadableSpan } from '@opentelemetry/sdk-trace-base';
import { api } from '../otel.js';
import { REDACTED, type Secrets, truncate } from '../redact/text.js';

/** Tempo cuts an attribute at 2,048 bytes anyway. */
export const LONGEST_ATTRIBUTE = 2048;
const LONGEST_NAME = 256;
const LONGEST_LIST = 32;

function redactValue(value: AttributeValue | null | undefined, secrets: Secrets): unknown {
  if (Array.isArray(value)) return value.slice(0, LONGEST_LIST).map((item) => redactValue(item, secrets));
  if (typeof value === 'number' && !Number.isFinite(value)) return String(value);
  return typeof value === 'string' ? secrets.scrub(value, LONGEST_ATTRIBUTE) : value;
}

export function redactAttributes(attributes: Attributes = {}, secrets: Secrets): Attributes {
  const redacted: Record<string, unknown> = {};
  for (const [key, value] of Object.entries(attributes)) {
    redacted[truncate(key, LONGEST_NAME)] = secrets.hides(key, value)
      ? REDACTED
      : redactValue(value, secrets);
  }
  return redacted as Attributes;
}

function sizeOf(attributes: Attributes = {}): number {
  let size = 0;
  for (const key in attributes) {
    const value = attributes[key];
    size +=
      16 + key.length + (typeof value === 'object' || typeof value === 'string' ? `${value}`.length : 8);
  }
  return size;
}

/** Roughly the bytes that a span takes. */
export function spanSize({ name, attributes, events, links, status }: ReadableSpan): number {
  let size = 100 + name.length + (status.message?.length ?? 0) + sizeOf(attributes);
  for (const event of events) size += 20 + event.name.length + sizeOf(event.attributes);
  for (const link of links) size += 40 + sizeOf(link.attributes);
  return size;
}

/** A finished span as it leaves the process: redacted, cut to size, and marked as sampled. */
export function exportedSpan(span: ReadableSpan, secrets: Secrets): ReadableSpan {
  const context = {
    ...span.spanContext(),
    traceFlags: span.spanContext().traceFlags | api.TraceFlags.SAMPLED,
  };
  const { code, message } = span.status;
  return {
    name: secrets.scrub(span.name, LONGEST_NAME),
    kind: span.kind,
    spanContext: () => context,
    parentSpanContext: span.parentSpanContext,
    startTime: span.startTime,
    endTime: span.endTime,
    duration: span.duration,
    ended: true,
    status: { code, message: message && secrets.scrub(message, LONGEST_ATTRIBUTE) },
    attributes: redactAttributes(span.attributes, secrets),
    links: span.links.map((link) => ({ ...link, attributes: redactAttributes(link.attributes, secrets) })),
    events: span.events.map((event) => ({
      ...event,
      name: secrets.scrub(event.name, LONGEST_NAME),
      attributes: redactAttributes(event.attributes, secrets),
    })),
    resource: span.resource,
    instrumentationScope: span.instrumentationScope,
    droppedAttributesCount: span.droppedAttributesCount,
    droppedEventsCount: span.droppedEventsCount,
    droppedLinksCount: span.droppedLinksCount,
  };
}
