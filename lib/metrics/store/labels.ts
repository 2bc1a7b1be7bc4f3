/** Longer label values are cut, so that a cap on series is also a cap on memory. */
export const LONGEST_LABEL_VALUE = 1024;

/** Any value as text, without throwing. */
export function toText(value: unknown): string {
  try {
    return String(value ?? '');
  } catch {
    return '[unprintable]';
  }
}

export function toLabelValue(value: unknown): string {
  const text = toText(value).slice(0, LONGEST_LABEL_VALUE);
  // Lone surrogates all become U+FFFD on the wire, where they would be duplicate series.
  return /[\ud800-\udfff]/.test(text) ? text.replace(/\p{Surrogate}/gu, '\uFFFD') : text;
}

export function escapeLabelValue(text: string): string {
  if (!/[\\"\n]/.test(text)) return text;
  return text.replace(/[\\"\n]/g, (character) => (character === '\n' ? '\\n' : `\\${character}`));
}

/** `plan="pro",region="eu"`. Empty values are left out: to Prometheus they are the same as no label. */
export function formatLabels(names: readonly string[], values: readonly string[]): string {
  const pairs: string[] = [];
  names.forEach((name, index) => {
    const value = values[index];
    if (value) pairs.push(`${name}="${escapeLabelValue(value)}"`);
  });
  return pairs.join(',');
}
