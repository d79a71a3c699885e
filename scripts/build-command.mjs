// Makes the command one file, since opening its 300 modules took longer than loading TF.js.
import { chmodSync } from 'node:fs';
import { buildSync } from 'esbuild';

const COMMAND = 'dist/cjs/apps/cli/main.js';
const APART = [
  // These find other files from their own place.
  'node/installation.js',
  'engines/cpu/addon.js',
  'apps/cli/studio/command.js',
  // Only reports need this megabyte.
  'apps/report/client.generated.js',
];

buildSync({
  ...{ entryPoints: [COMMAND], outfile: COMMAND, allowOverwrite: true },
  ...{ bundle: true, platform: 'node', packages: 'external' },
  external: APART.map((path) => `./dist/cjs/${path}`),
});
chmodSync(COMMAND, 0o755);
