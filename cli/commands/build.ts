import { buildBundle, bundleFiles } from '../../stacks/config/bundle.js';
import { loadConfig } from '../../stacks/config/load.js';
import { localSite, localTargetWarnings } from '../../stacks/config/local-site.js';
import { syncFiles } from '../../stacks/config/write-files.js';
import { print, printJson, warn } from '../output.js';

export async function build(options: { config?: string; out: string; json?: boolean }): Promise<void> {
  const config = await loadConfig(options.config);
  const bundle = buildBundle(config, localSite(config));
  const files = bundleFiles(bundle);
  syncFiles(options.out, files, '.tidegauge-files');

  const warnings = [...bundle.warnings, ...localTargetWarnings(config)];
  if (options.json) return printJson({ out: options.out, files: Object.keys(files), warnings });
  warn(warnings);
  print(`Wrote ${Object.keys(files).length} files to ${options.out}`);
}
