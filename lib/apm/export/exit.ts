import { constants } from 'node:os';
import type { Stop } from '../guard.js';
import type { Exporters } from './exporters.js';

const SIGNALS = ['SIGTERM', 'SIGINT'] as const;

/** Flushes in a listener, as a later one may end the process, and again for what the later ones have logged. */
function flushOnExit(exporters: Exporters): Stop {
  let deadline: number | undefined;
  const flush = () => {
    deadline ??= exporters.exitDeadline();
    exporters.flushSync(deadline);
  };
  const emit = process.emit as (event: string, ...args: unknown[]) => boolean;
  const emitAndFlush = function (this: unknown, event: string, ...args: unknown[]) {
    const heard = emit.call(this, event, ...args);
    if (event === 'exit' && deadline !== undefined) {
      flush();
      // An app may emit this itself, and go on.
      deadline = undefined;
    }
    return heard;
  } as typeof process.emit;
  process.on('exit', flush).emit = emitAndFlush;
  return () => {
    process.off('exit', flush);
    if (process.emit === emitAndFlush) process.emit = emit as typeof process.emit;
  };
}

function flushOnSignals(exporters: Exporters): Stop {
  // Many handlers finish by removing themselves and sending the signal again, after which no code runs.
  const { kill } = process;
  const flushAndKill: typeof kill = (pid, signal) => {
    const given = signal ?? 'SIGTERM';
    const name = SIGNALS.find((known) => given === known || given === constants.signals[known]);
    if (pid === process.pid && name && process.listenerCount(name) === 0) {
      exporters.flushSync(exporters.exitDeadline());
    }
    return kill.call(process, pid, signal);
  };
  // It runs first and only once, so a listener that counts the others sees what it would have seen.
  const onSignal = (signal: NodeJS.Signals) => {
    if (process.listenerCount(signal) > 0) void exporters.flush();
    else flushAndKill(process.pid, signal);
  };
  process.kill = flushAndKill;
  for (const signal of SIGNALS) process.prependOnceListener(signal, onSignal);
  return () => {
    if (process.kill === flushAndKill) process.kill = kill;
    for (const signal of SIGNALS) process.off(signal, onSignal);
  };
}

/** Flushes when the process ends in any way that runs code, and leaves that way as it was. */
export function watchExit(exporters: Exporters, onSignals: boolean): Stop {
  if (exporters.sendsNothing) return () => {};
  const stops = [flushOnExit(exporters), ...(onSignals ? [flushOnSignals(exporters)] : [])];
  return () => {
    for (const stop of stops) stop();
  };
}
