import { execFile } from 'node:child_process';
import { join } from 'node:path';
import { promisify } from 'node:util';

/** Runs a script against the built package; it has to end by itself. */
async function run(body: string) {
  const script = `
    import { factorize } from 'tfjs-nmf';
    const values = Float32Array.from({ length: 500 * 400 }, (_, k) => (k * k) % 97);
    const V = { shape: [500, 400], values };
    const endless = { rank: 10, threads: 2, tolerance: 0, maxIterations: 1e9 };
    ${body}`;
  const { stdout } = await promisify(execFile)(
    process.execPath,
    ['--input-type=module', '-e', script],
    { cwd: join(__dirname, '../../..'), timeout: 100_000 },
  );
  return stdout.trim();
}

test('a script that used threads exits by itself', async () => {
  const output = await run(`
    const result = await factorize(V, { ...endless, maxIterations: 50 });
    console.log(result.kernels, result.threads, result.iterations);`);
  expect(output).toBe('fused 2 50');
});

test.each(['auto', 'graph'])('timers run during a fit with kernels %s', async (kernels) => {
  const output = await run(`
    const options = { ...endless, kernels: '${kernels}', signal: AbortSignal.timeout(300) };
    console.log((await factorize(V, options)).stopReason);`);
  expect(output).toBe('aborted');
});

test('a dead worker is an error, and the next fit gets a new one', async () => {
  const output = await run(`
    process.once('worker', (worker) => setTimeout(() => worker.terminate(), 500));
    await factorize(V, endless).catch((error) => console.log(error.message));
    console.log((await factorize(V, { ...endless, maxIterations: 5 })).threads);`);
  expect(output).toMatch(/^A worker thread died: it exited with code \d+\..*\n2$/);
});
