export { instrument } from './instrument.js';
export type { InstrumentOptions } from './options.js';
export type { Telemetry } from './telemetry.js';
export type { JobStamp } from './work.js';
