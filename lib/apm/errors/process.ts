import type { Stop } from '../guard.js';
import type { Reporter } from './reporter.js';

/** Reports what nothing caught. It adds no handler, because having one would keep the process alive. */
export function watchProcessErrors(reporter: Reporter): Stop {
  let watching = true;
  const survives = () =>
    process.listenerCount('uncaughtException') > 0 || process.hasUncaughtExceptionCaptureCallback();

  const onUncaught = (error: NodeJS.ErrnoException, origin: string) => {
    // This is Node's wrapper for a rejection that is not an error, which was reported as itself.
    if (origin === 'unhandledRejection' && error?.code === 'ERR_UNHANDLED_REJECTION') return;
    const severity = survives() ? 'error' : 'fatal';
    reporter.capture(error, { severity, source: 'uncaught_exception', handled: false });
  };

  // Rejections have no monitor event, so this looks at the event on its way to the app's listeners.
  const emit = process.emit as (event: string, ...args: unknown[]) => boolean;
  const observe = function (this: unknown, event: string, ...args: unknown[]) {
    if (watching && event === 'unhandledRejection') {
      const flags = `${process.env.NODE_OPTIONS} ${process.execArgv.join(' ')}`;
      const tolerated =
        process.listenerCount(event) > 0 || /--unhandled-rejections[= ](?:warn|none)/.test(flags);
      const severity = tolerated || survives() ? 'error' : 'fatal';
      reporter.capture(args[0], { severity, source: 'unhandled_rejection', handled: false });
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
