/** Reports through `process.emitWarning`, so that apps can route or silence it like Node's own. */
export type Warn = (topic: string, message: string) => void;

/** A function that warns once for each topic. */
export function createWarn(): Warn {
  const warned = new Set<string>();
  return (topic, message) => {
    if (warned.has(topic)) return;
    warned.add(topic);
    process.emitWarning(message, 'TidegaugeWarning');
  };
}
