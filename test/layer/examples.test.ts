import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { PNG } from 'pngjs';

test('the conv net learns through the layer, and its concepts are drawn', () => {
  const cwd = mkdtempSync(join(tmpdir(), 'tfjs-nmf-'));
  try {
    // It runs conv-net.mjs first, for one epoch.
    const script = join(__dirname, '../../docs/examples/concept-maps.mjs');
    const printed = execFileSync(process.execPath, [script, '1'], { cwd, encoding: 'utf8' });
    expect(Number(/([\d.]+)% of/.exec(printed)[1])).toBeGreaterThan(70);
    const { width, height, data } = PNG.sync.read(readFileSync(join(cwd, 'out/concepts.png')));
    expect([width, height]).toEqual([10 * 84, 6 * 84]);
    expect(data.some((red, k) => k % 4 === 0 && red - data[k + 2] > 100)).toBe(true);
  } finally {
    rmSync(cwd, { recursive: true });
  }
});
