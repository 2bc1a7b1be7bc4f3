import type { HeapProfiler, Profiler } from 'node:inspector';

/** Loaded on demand, because Node can be built without it. An in-process session opens no port. */
async function connect() {
  const { Session } = await import('node:inspector/promises');
  const session = new Session();
  session.connect();
  return session;
}

/** Ends a recording and returns it. */
export type EndProfile<Profile> = () => Promise<Profile>;

/** The result is what Chrome's Performance panel opens as a `.cpuprofile`. */
export async function startCpuProfile(): Promise<EndProfile<Profiler.Profile>> {
  const session = await connect();
  await session.post('Profiler.enable');
  await session.post('Profiler.start');
  return async () => (await session.post('Profiler.stop').finally(() => session.disconnect())).profile;
}

let samplingAllocations = false;

/**
 * The result is what Chrome's Memory panel opens as a `.heapprofile`. V8 has one such profiler, so this
 * returns undefined while it is in use.
 */
export async function startAllocationProfile(
  of: 'retained' | 'all',
): Promise<EndProfile<HeapProfiler.SamplingHeapProfile> | undefined> {
  if (samplingAllocations) return undefined;
  samplingAllocations = true;
  const release = () => {
    samplingAllocations = false;
  };
  try {
    const session = await connect();
    await session.post('HeapProfiler.startSampling', {
      includeObjectsCollectedByMajorGC: of === 'all',
      includeObjectsCollectedByMinorGC: of === 'all',
    } as HeapProfiler.StartSamplingParameterType);
    return async () => {
      try {
        return (await session.post('HeapProfiler.stopSampling')).profile;
      } finally {
        session.disconnect();
        release();
      }
    };
  } catch (error) {
    release();
    throw error;
  }
}
