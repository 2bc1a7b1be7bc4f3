import { measureMemory } from 'node:vm';

/**
 * Asks V8 for a major collection. `measureMemory` is the only way to get an incremental one: `gc()` and
 * the inspector stop the app for the whole of it.
 */
export async function requestMajorCollection(): Promise<void> {
  const { emitWarning } = process;
  let measuring: Promise<unknown>;
  // Its first call warns that it is experimental, which the app can do nothing about.
  process.emitWarning = () => {};
  try {
    measuring = measureMemory({ execution: 'eager' } as object);
  } finally {
    process.emitWarning = emitWarning;
  }
  await measuring;
}
