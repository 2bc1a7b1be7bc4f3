export * from './metrics/public.js';
export { counter, gauge, histogram } from './service/metrics.js';
export { defineService, type Service } from './service/service.js';
export * from './service/slos/public.js';
