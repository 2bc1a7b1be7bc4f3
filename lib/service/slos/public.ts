export { availability, latency } from './index.js';
