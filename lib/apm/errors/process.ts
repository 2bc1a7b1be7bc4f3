import type { Stop } from '../guard.js';
import { unwoundContext } from '../traces/context.js';
import { endCrashedSpans } from '../traces/crash.js';
import type { Tracing } from '../traces/tracing.js';
import type { Reporter } from './reporter.js';

/** Reports what nothing caught. It adds no handler, because having one would keep the process alive. */
export function watchProcessErrors(reporter: Reporter, tracing: Tracing): Stop {
  let watching = true;
  const survives = () =>
    process.listenerCount('uncaughtException') > 0 || process.hasUncaughtExceptionCaptureCallback();

  function capture(error: unknown, source: string, isFatal: boolean): void {
    reporter.capture(error, { severity: isFatal ? 'fatal' : 'error', source, handled: false });
    if (isFatal && !tracing.usesAppSdk) endCrashedSpans(error);
  }

  const onUncaught = (error: NodeJS.ErrnoException, origin: string) => {
    // This is Node's wrapper for a rejection that is not an error, which was reported as itself.
    if (origin === 'unhandledRejection' && error?.code === 'ERR_UNHANDLED_REJECTION') return;
    const report = () => capture(error, 'uncaught_exception', !survives());
    const context = unwoundContext();
    if (context) tracing.enter(context, report);
    else report();
  };

  // Rejections have no monitor event, so this looks at the event on its way to the app's listeners.
  const emit = process.emit as (event: string, ...args: unknown[]) => boolean;
  const observe = function (this: unknown, event: string, ...args: unknown[]) {
    if (watching && event === 'unhandledRejection') {
      const flags = `${process.env.NODE_OPTIONS} ${process.execArgv.join(' ')}`;
      const tolerated =
        process.listenerCount(event) > 0 || /--unhandled-rejections[= ](?:warn|none)/.test(flags);
      capture(args[0], 'unhandled_rejection', !tolerated && !survives());
    }
    return emit.call(this, event, ...args);
  } as typeof process.emit;

  process.emit = observe;
  process.on('uncaughtExceptionMonitor', onUncaught);
  return () => {
    watching = false;
    if (process.emit === observe) process.emit = emit as typeof process.emit;
    process.off('uncaughtExceptionMonitor', onUncaught);
  };
}
