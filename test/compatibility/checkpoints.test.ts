// Multiplicative updates are the same in every release, so those fits must end on the same factors.
// The default solver may change its steps, so its fits must reach the same minimum.
import { cpSync, existsSync } from 'node:fs';
import { NMF } from '../../src/index.js';
import { checkpointFile, openMatrix, readMatrix } from '../../src/node/index.js';
import { relativeError } from '../support/problems.js';
import { CLI, workspace } from '../support/processes.js';
import { multiply } from '../support/reference.js';
import { frozen, lengthen, pathOf, read, readNumbers } from './releases.js';

const { path, start } = workspace();

describe.each<any>(frozen('checkpoints.json'))('from %s', (release, { X, estimator, command }) => {
  const inputs = {};
  beforeAll(async () => {
    const file = pathOf(release, 'raw/gaps.mtx');
    const [sparse, disk] = [(await readMatrix(file)).matrix, (await openMatrix(file)).matrix];
    Object.assign(inputs, { dense: X, stream: lengthen(X), sparse, disk });
  });
  afterAll(() => inputs['disk'].close());

  test.each(Object.keys(estimator))('the estimator resumes %s', async (name) => {
    const { data, options, call, next } = estimator[name];
    const isStream = data === 'stream';
    const fit = (more) =>
      new NMF({ ...options, onWarning() {} })[isStream ? 'fitDataset' : 'fit'](inputs[data], {
        ...call,
        ...more,
      });
    const copy = path(`${release}-${name}`);
    cpSync(pathOf(release, name), copy);
    const report = jest.fn();
    const resumed = await fit({
      checkpoint: checkpointFile(copy),
      [isStream ? 'onEpoch' : 'onIteration']: report,
    });
    const straight = await fit({});

    expect(report.mock.calls[0][0]).toMatchObject(next);
    expect(resumed.stopReason).toBe(straight.stopReason);
    expect(resumed.history.at(-1) / straight.history.at(-1)).toBeCloseTo(1, 3);
    if (options.solver === 'mu' || isStream) {
      const bound = isStream ? 1e-2 : 1e-4;
      const [actual, expected] = [resumed, straight].map((nmf) => nmf.components.arraySync());
      expect(relativeError(actual, expected)).toBeLessThan(bound);
      expect(relativeError([...resumed.history], [...straight.history])).toBeLessThan(bound);
    }
    if (options.restarts) return;
    const { history } = NMF.fromBytes(read(release, name));
    expect(resumed.history.slice(0, history.length)).toEqual(history);
  });

  // Only a fit from disk writes one. It then resumes even if its data would fit in memory.
  test.each(Object.keys(command))('the command resumes %s', async (name) => {
    const { args, iteration } = command[name];
    async function fit(out: string) {
      // Those releases took one start unless told otherwise, and their checkpoints go on with it.
      const starts =
        out.endsWith('straight') && !args.includes('--restarts') ? ['--restarts=1'] : [];
      const line = [CLI, ...args, ...starts, '--out', out, '--json'];
      const ended = await start(process.execPath, line, {}, pathOf(release, 'raw')).ended;
      expect(ended).toMatchObject({ code: 0 });
      const [W, H] = ['W', 'H'].map((side) => readNumbers(`${out}/${side}.csv`));
      return { ...JSON.parse(ended.stdout), stderr: ended.stderr, Z: multiply(W, H) };
    }
    const out = path(`${release}-${name}`);
    cpSync(pathOf(release, name), `${out}/checkpoint.nmf`);
    const [resumed, straight] = await Promise.all([fit(out), fit(`${out}-straight`)]);

    expect(resumed.stderr).toContain(`after iteration ${iteration}.`);
    expect(existsSync(`${out}/checkpoint.nmf`)).toBe(false);
    expect(resumed).toMatchObject({ seed: straight.seed, stopReason: straight.stopReason });
    expect(relativeError(resumed.restartCosts, straight.restartCosts)).toBeLessThan(1e-4);
    expect(relativeError(resumed.Z, straight.Z)).toBeLessThan(args.includes('mu') ? 1e-4 : 1e-2);
  });
});
