export { Tidegauge } from './tidegauge.js';
