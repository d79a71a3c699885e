// Firefox's WebGPU is wgpu, whose shader compiler is not Dawn's. Deno has it too.
import { execFile } from 'node:child_process';
import { existsSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { describeIf } from '../support/environment.js';
import { relativeError } from '../support/problems.js';
import { layerOutcome } from './layer-outcome.js';
import { bundle, testConformance } from './suite.js';

const DRIVERS = '/usr/share/vulkan/icd.d';
const lavapipe =
  existsSync(DRIVERS) && readdirSync(DRIVERS).find((name) => name.startsWith('lvp_'));
const DENO = join(__dirname, '../../node_modules/.bin/deno');

describeIf(lavapipe, "Mesa's lavapipe")('conformance on wgpu', () => {
  let report;

  beforeAll(async () => {
    const folder = mkdtempSync(join(tmpdir(), 'nmf-wgpu-'));
    const script = join(folder, 'suite.js');
    const env = {
      ...process.env,
      VK_ICD_FILENAMES: join(DRIVERS, lavapipe as string),
      ...{ XDG_RUNTIME_DIR: folder, DENO_DIR: folder, DENO_NO_UPDATE_CHECK: '1' },
    };
    try {
      // TF.js must take Deno for a browser's worker, and not for Node.
      const banner = { js: 'delete globalThis.process; globalThis.WorkerGlobalScope = class {};' };
      writeFileSync(script, bundle('wgpu-process.ts', { platform: 'browser', banner }));
      const { stdout } = await promisify(execFile)(DENO, ['run', '--unstable-webgpu', script], {
        env,
      });
      report = JSON.parse(stdout);
    } finally {
      rmSync(folder, { recursive: true });
    }
  }, 400_000);

  test('every fused shader compiles there', () => {
    const description = expect.stringContaining('llvmpipe');
    expect(report).toMatchObject({ backend: 'webgpu', description, fallbacks: [] });
  });

  testConformance(['auto'], async (name) => expect(report.failures[name]).toBeNull());

  test('the layer gives what it gives on cpu', async () => {
    for (const [name, expected] of Object.entries(await layerOutcome())) {
      expect(relativeError(report.layer[name], expected)).toBeLessThan(1e-4);
    }
  });
});
