export * from '../../alerts/public.js';
export { type Config, defineConfig } from './config.js';
