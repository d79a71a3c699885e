import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { factorize, NMF } from '../../src/index.js';
import { checkpointFile } from '../../src/node/checkpoint-file.js';
import { loadModel } from '../../src/node/model-file.js';
import { relativeError } from '../support/problems.js';
import { forbidLeaks, makeSamples, memoryCheckpoint, take } from './support.js';

forbidLeaks();
const X = makeSamples(60, 20);
const LONG = makeSamples(2500, 8);
const folder = mkdtempSync(join(tmpdir(), 'tfjs-nmf-'));
afterAll(() => rmSync(folder, { recursive: true }));

/** Runs a fit in a process of its own, and kills it without warning once it has reported twice. */
async function killDuring(method: string, data, options, call, path: string) {
  const script = `
    import { readFileSync } from 'node:fs';
    import { factorize, NMF } from 'tfjs-nmf';
    import { checkpointFile } from 'tfjs-nmf/node';
    const [method, data, options, call, path] = JSON.parse(readFileSync(0, 'utf8'));
    let reports = 0;
    const report = () => {
      if (++reports < 2) return;
      console.log('ready');
      return new Promise((resolve) => setTimeout(resolve, 100_000));
    };
    await new NMF(options)[method](data, {
      ...call,
      checkpoint: checkpointFile(path, { seconds: 0 }),
      [method === 'fit' ? 'onIteration' : 'onEpoch']: report,
    });`;
  const child = spawn(process.execPath, ['--input-type=module', '-e', script], {
    cwd: join(__dirname, '../..'),
  });
  let errors = '';
  child.stderr.on('data', (text) => (errors += text));
  child.stdout.once('data', () => child.kill('SIGKILL'));
  child.stdin.end(JSON.stringify([method, data, options, call, path]));
  const [, signal] = await once(child, 'close');
  if (signal !== 'SIGKILL') throw new Error(errors);
}

test('fit resumes after a SIGKILL', async () => {
  const [options, path] = [{ rank: 3, maxIterations: 12, tolerance: 0 }, join(folder, 'fit.nmf')];
  await killDuring('fit', X, options, {}, path);
  expect((await loadModel(path)).history).toHaveLength(3);
  const seen = [];
  const onIteration = ({ iteration }) => seen.push(iteration);
  const nmf = await new NMF(options).fit(X, { checkpoint: checkpointFile(path), onIteration });
  const straight = await new NMF(options).fit(X);
  expect(seen).toEqual([3, 4, 5, 6, 7, 8, 9, 10, 11, 12]);
  expect(relativeError([...nmf.history], [...straight.history])).toBeLessThan(1e-4);
  expect(relativeError(await take(nmf.components), await take(straight.components))).toBeLessThan(
    1e-3,
  );
});

test('fitDataset resumes after a SIGKILL', async () => {
  const [call, path] = [{ bufferSize: 2000, epochs: 3 }, join(folder, 'stream.nmf')];
  await killDuring('fitDataset', LONG, { rank: 3 }, call, path);
  const seen = [];
  const resumed = {
    ...call,
    checkpoint: checkpointFile(path),
    onEpoch: ({ epoch }) => seen.push(epoch),
  };
  const nmf = await new NMF({ rank: 3 }).fitDataset(LONG, resumed);
  const straight = await new NMF({ rank: 3 }).fitDataset(LONG, call);
  expect(seen).toEqual([3]);
  expect(nmf.history[2] / straight.history[2]).toBeCloseTo(1, 5);
  expect(relativeError(await take(nmf.components), await take(straight.components))).toBeLessThan(
    1e-4,
  );
});

test.each([
  ['epochs', () => LONG, { epochs: 2 }],
  ['one pass', () => LONG.values(), {}],
])('a stream resumes in the middle of a pass: %s', async (_, open, extra) => {
  const fit = (more) =>
    new NMF({ rank: 3 }).fitDataset(open(), { bufferSize: 2000, ...extra, ...more });
  const [checkpoint, stop] = [memoryCheckpoint(), new AbortController()];
  const save = async (bytes) => (
    await checkpoint.save(bytes),
    checkpoint.saves === 2 && stop.abort()
  );
  const stopped = await fit({ checkpoint: { ...checkpoint, save }, signal: stop.signal });
  expect(stopped.stopReason).toBe('aborted');
  const expected = (await fit({})).toBytes();
  expect((await fit({ checkpoint })).toBytes()).toEqual(expected);
  const { saves } = checkpoint;
  expect((await fit({ checkpoint })).toBytes()).toEqual(expected);
  expect(checkpoint.saves).toBe(saves);
});

test('restarts resume where they were, and keep the best so far', async () => {
  const options = { rank: 4, restarts: 4, maxIterations: 6, tolerance: 0 };
  const straight = await new NMF(options).fit(X);
  for (const at of [0, 1, 2, 3]) {
    const checkpoint = memoryCheckpoint();
    const crash = ({ restart, iteration }) =>
      restart === at && iteration === 3 && Promise.reject(new Error('crash'));
    await expect(new NMF(options).fit(X, { checkpoint, onIteration: crash })).rejects.toThrow(
      'crash',
    );
    let steps = 0;
    const nmf = await new NMF(options).fit(X, { checkpoint, onIteration: () => steps++ });
    expect(steps).toBe(24 - 6 * at - 3);
    expect(relativeError([...nmf.history], [...straight.history])).toBeLessThan(1e-4);
  }
});

test('a finished fit is not run again, unless its budget has grown', async () => {
  const checkpoint = memoryCheckpoint(1000);
  const stepsOf = async (maxIterations: number) => {
    let steps = 0;
    const nmf = await new NMF({ rank: 3, maxIterations }).fit(X, {
      checkpoint,
      onIteration: () => steps++,
    });
    return [steps, nmf.history.length - 1, nmf.stopReason];
  };
  expect(await stepsOf(4)).toEqual([4, 4, 'maxIterations']);
  expect(checkpoint.saves).toBe(2);
  expect(await stepsOf(4)).toEqual([0, 4, 'maxIterations']);
  const [steps, iterations] = await stepsOf(500);
  expect(steps).toBe((iterations as number) - 4);
  expect(await stepsOf(500)).toEqual([0, iterations, 'converged']);
});

test("another fit's checkpoint is refused and left as it is", async () => {
  const path = join(folder, 'other.nmf');
  const fit = (options, data = X) =>
    new NMF({ rank: 3, maxIterations: 2, ...options }).fit(data, {
      checkpoint: checkpointFile(path),
    });
  const nmf = await fit({});
  const bytes = readFileSync(path);
  await expect(fit({ rank: 2 })).rejects.toThrow(
    `The checkpoint ${path} has rank 3, not 2. Remove it`,
  );
  await expect(fit({ seed: 1 })).rejects.toThrow('has seed 0, not 1');
  await expect(fit({}, X.toReversed())).rejects.toThrow('is from a fit of other data');
  await expect(nmf.fitDataset(X, { checkpoint: checkpointFile(path) })).rejects.toThrow(
    'not the progress of fitDataset()',
  );
  expect(readFileSync(path)).toEqual(bytes);
  writeFileSync(path, bytes.subarray(0, 100));
  await expect(fit({})).rejects.toThrow(`The checkpoint ${path} is truncated`);
});

describe.each(['fit', 'fitDataset'])('%s, with all the data in hand,', (method) => {
  const fit = (options, checkpoint?, data = X) =>
    new NMF({ rank: 3, onWarning() {}, ...options })[method](data, { checkpoint });

  test('refuses the checkpoint of another start, or of other data', async () => {
    const starts = [
      'random',
      'nndsvd',
      { components: X.slice(0, 3) },
      { components: X.slice(3, 6) },
    ];
    for (const first of starts) {
      const checkpoint = memoryCheckpoint();
      await fit({ init: first, maxIterations: 2 }, checkpoint);
      for (const init of starts.filter((it) => it !== first))
        await expect(fit({ init }, checkpoint)).rejects.toThrow('has another start');
      await expect(fit({ init: first }, checkpoint, X.toReversed())).rejects.toThrow('other data');
      expect((await fit({ init: first, maxIterations: 3 }, checkpoint)).history).toHaveLength(4);
    }
  });

  test("goes on from a warm start with the checkpoint's own model", async () => {
    const checkpoint = memoryCheckpoint();
    const first = await fit({ maxIterations: 2 }, checkpoint);
    const init = { components: await take(first.components) };
    const { history } = await fit({ init, maxIterations: 4 }, checkpoint);
    expect([history.length, history.slice(0, 3)]).toEqual([5, first.history]);
  });

  test('warns only of the restart that it keeps', async () => {
    const [direct, fitted] = [[], []];
    const options = (list) => ({
      rank: 3,
      restarts: 4,
      maxIterations: 3,
      l1H: 0.1,
      onDiagnostic: ({ code }) => list.push(code),
    });
    (await factorize(X, { ...options(direct), onWarning() {} })).dispose();
    await fit(options(fitted));
    expect(direct).not.toEqual([]);
    expect(fitted).toEqual(direct);
  });
});

test.each([
  ['read anew', () => () => X],
  ['read once', () => X.values()],
])('a small stream, %s, goes on when its budget has grown', async (_, open) => {
  const checkpoint = memoryCheckpoint();
  const fit = (maxIterations, call?) =>
    new NMF({ rank: 3, maxIterations, onWarning() {} }).fitDataset(open(), call);
  const [first, straight] = [await fit(2, { checkpoint }), await fit(500)];
  expect(first.history.at(-1)).toBeGreaterThan(1.1 * straight.history.at(-1));
  const { history, stopReason } = await fit(500, { checkpoint });
  expect(stopReason).toBe(straight.stopReason);
  expect(history.at(-1) / straight.history.at(-1)).toBeCloseTo(1, 2);
});

test.each(['fit', 'fitDataset'])('a frozen checkpoint of %s resumes', async (method) => {
  const data = Array.from({ length: 1100 }, (_, t) => [
    1 + (t % 7),
    1 + (t % 3),
    2 + (t % 7) + (t % 2),
  ]);
  const call = method === 'fit' ? {} : { bufferSize: 2000 };
  const fixture = join(__dirname, `../fixtures/model/checkpoint-${method}.nmf`);
  const few = method === 'fit' ? data.slice(0, 20) : data;
  const checkpoint = memoryCheckpoint();
  checkpoint.bytes = readFileSync(fixture);
  const { history } = NMF.fromBytes(checkpoint.bytes);
  const nmf = await new NMF({ rank: 2 })[method](few, { ...call, checkpoint });
  expect(nmf.history.slice(0, history.length)).toEqual(history);
  expect(nmf.history.at(-1)).toBeLessThan(history.at(-1));
});
