import { benchBuild } from './dashboards/build.js';
import { benchDev } from './dashboards/dev.js';

// `npm run bench -- dashboards`. It uses the built CLI, and needs Prometheus, and Terraform or OpenTofu.
benchBuild();
await benchDev();
