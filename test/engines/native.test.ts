import { execFileSync } from 'node:child_process';
import { existsSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { bundle, testConformance } from './suite.js';

// NMF_NATIVE names another folder in which tfjs-node is installed.
const modules = resolve(process.env.NMF_NATIVE ?? join(__dirname, '../..'), 'node_modules');
const installed = ['tfjs-node', 'tfjs-node-gpu'].some((name) =>
  existsSync(join(modules, '@tensorflow', name)),
);
const NAME = 'conformance on tensorflow';

// Its install downloads libtensorflow, so not even NMF_REQUIRE_ALL demands it.
const wanted = installed || process.env.NMF_NATIVE;
if (!wanted) process.stderr.write(`Skipped, for want of tfjs-node (set NMF_NATIVE): ${NAME}\n`);

(wanted ? describe : describe.skip)(NAME, () => {
  let report;

  beforeAll(() => {
    const folder = mkdtempSync(join(tmpdir(), 'nmf-native-'));
    const script = join(folder, 'suite.cjs');
    try {
      const external = ['@tensorflow/tfjs'];
      writeFileSync(script, bundle('native-process.ts', { platform: 'node', external }));
      const env = { ...process.env, NODE_PATH: modules };
      const node = process.env.NMF_NODE ?? process.execPath;
      report = JSON.parse(execFileSync(node, [script], { env, encoding: 'utf8' }));
    } finally {
      rmSync(folder, { recursive: true });
    }
    expect(report.backend).toBe('tensorflow');
  });

  testConformance(['auto', 'graph'], async (name, kernels) => {
    expect(report.failures[kernels][name]).toBeNull();
  });
});
