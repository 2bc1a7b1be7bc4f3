// Runs the two services, each in its own process, and their visitors: node --import tsx example/main.ts
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { shopUrl } from './apps/settings.js';
import { startTraffic } from './traffic.js';

const apps = ['payments', 'shop'].map((name) => fork(new URL(`apps/${name}.ts`, import.meta.url)));
let stopTraffic = () => {};

function stop() {
  stopTraffic();
  for (const app of apps) app.kill();
}

process.on('SIGINT', stop).on('SIGTERM', stop);
for (const app of apps) {
  app.on('exit', (code) => {
    if (code) process.exitCode = code;
    stop();
  });
}

void Promise.all(apps.map((app) => once(app, 'message'))).then(() => {
  if (apps.some((app) => app.killed)) return;
  stopTraffic = startTraffic(shopUrl);
  console.log(`The shop is ready at ${shopUrl}. POST /outage/on or /leak/on to break it.`);
});
