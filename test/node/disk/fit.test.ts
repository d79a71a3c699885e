import { factorizeCheckpoint } from '../../../src/estimator/fit-checkpoint.js';
import { asGiven } from '../../../src/estimator/prepare/prepared.js';
import { fitOnHost } from '../../../src/estimator/solve.js';
import { explain, factorize, klDivergence, NMF } from '../../../src/index.js';
import { selectLines } from '../../../src/matrix/storage.js';
import { storeMatrix } from '../../../src/node/disk/store-matrix.js';
import { makeProblem, toSparse } from '../../support/problems.js';
import { cost, multiply } from '../../support/reference.js';
import { shuffledCounts, toMatrix } from './support.js';

const factorizeResumably = async (V, options, place) =>
  fitOnHost(V, options, { checkpoint: await factorizeCheckpoint(asGiven({ V }), options, place) });

const V = toMatrix([90, 150], shuffledCounts(90, 150));
const X = V.transpose();
const BASE = { rank: 3, threads: 1, onWarning() {} };
let disk;
beforeAll(async () => void (disk = await storeMatrix(V, { blockEntries: 200 })));
afterAll(() => disk.close());

async function fit(matrix, options) {
  const { W, H, history, diagnostics, dispose } = await factorize(matrix, { ...BASE, ...options });
  const result = { W: await W.array(), H: await H.array(), history, diagnostics };
  dispose();
  return result;
}
const gap = (a, b) =>
  Math.max(...a.flat().map((x, k) => Math.abs(x - b.flat()[k]))) / Math.max(...b.flat());
/** No component has the first five features. */
const W = Array.from({ length: 90 }, (_, n) =>
  [0, 1, 2].map((r) => (n < 5 ? 0 : n % 3 === r ? 5 : 1)),
);

test.each([
  {},
  { solver: 'dna', restarts: 2 },
  { solver: 'mu', init: 'nndsvd' },
  { loss: 'frobenius', l2W: 1, l2H: 1 },
  { l1W: 3, l1H: 3, rank: 8 },
  { init: { W }, fixed: { W: true } },
  { loss: 'frobenius', init: { W }, fixed: { W: true } },
])('a fit from disk is the fit in memory: %#', async (options) => {
  const limited = { maxIterations: 30, ...options };
  expect(await fit(disk, limited)).toEqual(await fit(V, limited));
});

test.each(['kl', 'frobenius'])(
  'a fit that is close to the data keeps its digits, under %s',
  async (loss) => {
    const { W, H } = makeProblem(90, 150, 3);
    const rows = multiply(W, H).map((row, n) => row.map((z) => (n % 4 ? Math.round(9000 * z) : 0)));
    const stored = await storeMatrix(toSparse(rows), { blockEntries: 3000 });
    const {
      W: parts,
      H: codes,
      history,
    } = await fit(stored, { loss }).finally(() => stored.close());
    // Rounding to whole numbers leaves an error of variance 1/12.
    expect(cost(rows, parts, codes, { loss: 2 })).toBeLessThan((1.1 * 67 * 150) / 24);
    expect(history.at(-1) / cost(rows, parts, codes, { loss })).toBeCloseTo(1, 2);
  },
);

test.each([{ weights: V }, { kernels: 'graph' }, { loss: 0.5 }])('refusal %#', async (options) => {
  await expect(fit(disk, options)).rejects.toThrow('cannot be used with a matrix on disk');
});

test('what needs memory says so', async () => {
  await expect(new NMF(BASE).partialFit(disk)).rejects.toThrow('must be in memory');
  await expect(klDivergence(disk, V)).rejects.toThrow('must be in memory');
});

test.each(['kl', 'frobenius'] as const)('explain gives the same under %s', async (loss) => {
  const factors = await fit(V, { loss, maxIterations: 5 });
  const [actual, expected] = [
    await explain(disk, factors, { loss }),
    await explain(V, factors, { loss }),
  ];
  expect(actual.quality).toEqual(expected.quality);
  expect(actual.devianceExplained).toBeCloseTo(expected.devianceExplained, 10);
});

test.each([
  {},
  { filter: { minTotal: 100, mostVariable: 50 }, prune: true },
  { loss: 'frobenius' as const },
])('the estimator fits, transforms and scores alike: %j', async (options) => {
  const results = [];
  for (const data of [disk.transpose(), X]) {
    const nmf = await new NMF({ ...BASE, maxIterations: 20, ...options }).fit(data);
    const codes = await nmf.transform(data);
    results.push({ bytes: nmf.toBytes(), codes: await codes.array(), ...(await nmf.score(data)) });
    [codes, nmf].forEach((each) => each.dispose());
  }
  const [actual, expected] = results;
  expect(actual.bytes).toEqual(expected.bytes);
  expect(gap(actual.codes, expected.codes)).toBeLessThan(1e-3);
  expect(actual.cost / expected.cost).toBeCloseTo(1, 5);
  expect(actual.unseen).toBeCloseTo(expected.unseen, 10);
});

test('features that the data lacks can be read as 0', async () => {
  const featureNames = [...Array(90).keys()].map((n) => `gene${n}`);
  const nmf = await new NMF({ ...BASE, featureNames, loss: 'frobenius' }).fit(X);
  const part = selectLines(V, 0, [...Array(50).keys()]);
  const stored = await storeMatrix(part, { blockEntries: 200 });
  const options = { featureNames: featureNames.slice(0, 50), absent: 'zero' } as const;
  const actual = await nmf.score(stored.transpose(), options).finally(stored.close);
  const expected = await nmf.score(part.transpose(), options);
  expect(actual.devianceExplained).toBeCloseTo(expected.devianceExplained, 5);
  nmf.dispose();
});

describe('a resumable fit', () => {
  const options = { ...BASE, restarts: 3, maxIterations: 8, tolerance: 0 };
  function checkpoint() {
    let kept;
    return { seconds: 0, load: async () => kept, save: async (bytes) => void (kept = bytes) };
  }

  test.each([0, 1, 2])('goes on after a failure in start %i', async (failing) => {
    const expected = await factorize(V, options);
    expected.dispose();
    const whole = await factorizeResumably(disk, options, checkpoint());
    expect([whole.history, whole.restartCosts]).toEqual([expected.history, expected.restartCosts]);

    const [place, steps] = [checkpoint(), jest.fn()];
    const onIteration = ({ restart, iteration }) => {
      if (restart === failing && iteration === 5) throw new Error('killed');
    };
    await expect(factorizeResumably(disk, { ...options, onIteration }, place)).rejects.toThrow(
      'killed',
    );
    const resumed = await factorizeResumably(disk, { ...options, onIteration: steps }, place);
    expect(steps).toHaveBeenCalledTimes(3 + 8 * (2 - failing));
    expect([resumed.seed, resumed.iterations]).toEqual([whole.seed, 8]);
    expect(gap(resumed.restartCosts, whole.restartCosts)).toBeLessThan(1e-5);
    expect(gap([...resumed.H.values], [...whole.H.values])).toBeLessThan(1e-3);
  });

  test('knows its data in blocks of any size, and refuses other data', async () => {
    const place = checkpoint();
    const { cost } = await factorizeResumably(disk, options, place);
    const whole = await storeMatrix(V);
    expect((await factorizeResumably(whole, options, place).finally(whole.close)).cost).toBe(cost);
    await expect(factorizeResumably(disk.transpose(), options, place)).rejects.toThrow(
      'other data',
    );
  });
});
