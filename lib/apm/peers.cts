// CommonJS, because only `require` can catch a missing package without top-level await, which would
// stop `require('tidegauge/apm')` from working. Bundlers follow these literal calls too.
// It has no type syntax, which Vite does not strip from a .cts file; otel.ts gives the types.

const INSTALL =
  'npm install @opentelemetry/api@1 @opentelemetry/core@2 @opentelemetry/resources@2 ' +
  '@opentelemetry/sdk-trace-base@2 @opentelemetry/otlp-transformer@0.223';

function loadPeers() {
  try {
    return {
      api: require('@opentelemetry/api'),
      core: require('@opentelemetry/core'),
      resources: require('@opentelemetry/resources'),
      sdk: require('@opentelemetry/sdk-trace-base'),
      otlp: require('@opentelemetry/otlp-transformer'),
    };
  } catch (cause) {
    const missing = /["'](@opentelemetry\/[\w-]+)["']/.exec(String(cause))?.[1];
    if (!missing) throw cause;
    throw new Error(`tidegauge/apm needs ${missing}, which is not installed. Run:\n\n  ${INSTALL}\n`);
  }
}

module.exports = loadPeers();
