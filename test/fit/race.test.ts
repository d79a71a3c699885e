import { NMF } from '../../src/index.js';
import { resolveOptions } from '../../src/fit/options.js';
import { prepareProblem } from '../../src/fit/problem.js';
import { heatsFor } from '../../src/fit/race.js';
import { unpack } from '../../src/model/container.js';
import { forbidLeaks } from '../estimator/support.js';
import { makeCounts } from '../support/counts.js';
import { describeWithData, readData } from '../support/environment.js';
import { fit } from '../support/problems.js';
import { cost, transpose } from '../support/reference.js';

forbidLeaks();

const { V, W } = makeCounts(30, 24, 6, 40);
const AUTO = { rank: 5, restarts: 'auto' } as const;

test.each([{}, { l1W: 2, l1H: 2, rank: 9 }, { kernels: 'graph', maxIterations: 12 }])(
  'the winner is the fit that its seed gives alone: %j',
  async (given) => {
    const options = { ...AUTO, seed: 100, ...given };
    const raced = await fit(V, options);
    const alone = await fit(V, { ...options, restarts: 1, seed: raced.seed });
    expect([raced.W, raced.H, raced.history]).toEqual([alone.W, alone.H, alone.history]);
    expect(raced.warnings).toEqual(alone.warnings);
    expect(raced.restartCosts).toHaveLength(16);
    expect(raced.restartCosts[raced.seed - 100]).toBe(Math.min(...raced.restartCosts));
  },
);

test('the worse half drops out after each heat', async () => {
  const reached = [];
  const onIteration = ({ iteration, restart }) => (reached[restart] = iteration);
  await fit(V, { ...AUTO, tolerance: 0, maxIterations: 200, onIteration });
  const expected = [...Array(8).fill(10), 20, 20, 20, 20, 40, 40, 160, 200];
  expect(reached.sort((a, b) => a - b)).toEqual(expected);
});

test('larger problems race fewer starts, and a given start races none', async () => {
  const problem = await prepareProblem(V, resolveOptions(AUTO), () => {});
  const startsAt = (entries: number) => {
    const data = { shape: [1000, entries / 1000], values: { length: entries } };
    return 2 ** heatsFor({ ...problem, data }, resolveOptions(AUTO)).length;
  };
  expect([1e5, 1e6, 1e7, 3e7, 1e8].map(startsAt)).toEqual([16, 8, 4, 2, 1]);
  for (const init of [{ W }, 'nndsvd']) {
    expect((await fit(V, { ...AUTO, rank: 6, init })).restartCosts).toHaveLength(1);
  }
  expect((await fit(V, { ...AUTO, rank: 7, init: { W } })).restartCosts).toHaveLength(16);
});

test.each([1, 10, 25, 175])(
  'an abort after %i iterations in all gives the best so far',
  async (count) => {
    const controller = new AbortController();
    const seen = [];
    const onIteration = ({ cost }) => seen.push(cost) === count && controller.abort();
    const result = await fit(V, { ...AUTO, signal: controller.signal, onIteration });
    expect([result.stopReason, seen.length]).toEqual(['aborted', count]);
    expect(result.cost).toBe(Math.min(...seen));
    expect(cost(V, result.W, result.H) / result.cost).toBeCloseTo(1, 4);
  },
);

test.each([5, 170, 300])(
  'an error in the callback after %i iterations ends the race',
  async (count) => {
    let done = 0;
    const onIteration = () => ++done === count && Promise.reject(new Error('enough'));
    await expect(fit(V, { ...AUTO, onIteration })).rejects.toThrow('enough');
  },
);

test('a checkpoint goes on with the winner, and a model keeps the option', async () => {
  let bytes;
  const checkpoint = { load: async () => bytes, save: async (saved) => void (bytes = saved) };
  const [X, starts] = [transpose(V), new Set()];
  const first = await new NMF({ ...AUTO, maxIterations: 30, onWarning() {} }).fit(X, {
    checkpoint,
  });
  const onIteration = ({ restart }) => starts.add(restart);
  const resumed = await new NMF(AUTO).fit(X, { checkpoint, onIteration });
  expect(starts.size).toBe(1);
  expect(resumed.history.slice(0, 31)).toEqual(first.history);
  expect(resumed.stopReason).toBe('converged');

  const saved = resumed.toBytes();
  const loaded = NMF.fromBytes(saved);
  expect(loaded.toBytes()).toEqual(saved);
  // Earlier readers take only a number there.
  const header = JSON.parse(unpack(saved, 'it').json);
  expect([header.options.restarts, header.autoRestarts]).toEqual([undefined, true]);
  [first, resumed, loaded].forEach((nmf) => nmf.dispose());
});

describeWithData('bladder-skin', () => {
  test('one start can end badly, and no race does', async () => {
    const { matrix } = await readData('truth/bladder-skin/counts.tsv.gz');
    const costsOf = async (restarts, seeds) => {
      const costs = [];
      for (const seed of seeds) costs.push((await fit(matrix, { rank: 11, restarts, seed })).cost);
      return costs;
    };
    const alone = await costsOf(1, Array(24).keys());
    expect(Math.max(...alone)).toBeGreaterThan(1.3 * Math.min(...alone));
    expect(Math.max(...(await costsOf('auto', [0, 16, 32, 48])))).toBeLessThan(
      1.01 * Math.min(...alone),
    );
  });
});
