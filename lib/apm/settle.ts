import { types } from 'node:util';

export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as PromiseLike<unknown> | null | undefined)?.then === 'function';
}

/**
 * Runs `work`, which may or may not be async, and calls back when it is over. Its result or error
 * passes through, and a rejection that the app does not handle stays unhandled.
 */
export function settle<Result>(
  work: () => Result,
  succeeded: (value: unknown) => void,
  failed: (error: unknown) => void,
): Result {
  const fail = (error: unknown): never => {
    failed(error);
    throw error;
  };
  let result: Result;
  try {
    result = work();
  } catch (error) {
    return fail(error);
  }
  if (!isThenable(result)) {
    succeeded(result);
    return result;
  }
  // A bare thenable, such as Fastify's reply, may return nothing from `then`.
  const promise = 'catch' in result ? result : new Promise((resolve, reject) => result.then(resolve, reject));
  const settled = promise.then((value) => {
    succeeded(value);
    return value;
  }, fail);
  // Such as the `child` of a promisified `execFile`.
  if (types.isPromise(result)) {
    for (const key of Object.keys(result)) {
      if (!(key in settled))
        Reflect.defineProperty(settled, key, Object.getOwnPropertyDescriptor(result, key) ?? {});
    }
  }
  return settled as Result;
}
