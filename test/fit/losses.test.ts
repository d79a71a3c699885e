import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { SparseMatrix } from '../../src/index.js';
import { describeNatively, OFFERED, withInstructions } from '../engines/cpu/support.js';
import { referenceCost } from '../support/losses.js';
import { fit, makeProblem, toSparse } from '../support/problems.js';
import { multiply, table } from '../support/reference.js';

const LOSSES = ['itakura-saito', 0.5, 'kl', 1.5, 'frobenius'];
const { V, W, H } = makeProblem(37, 41, 3);
const thin = makeProblem(37, 41, 3, 2, 0.5).V;
const weights = table(37, 41, (n, t) => ((n + 3 * t) % 5) * 1.5);
const gappy = (rows) => rows.map((row, n) => row.map((v, t) => ((n + 2 * t) % 7 ? v : NaN)));
const times = (rows, scale) => rows.map((row) => row.map((v) => Math.fround(v * scale)));
const base = { rank: 3, threads: 1 };

describe.each(LOSSES)('the loss %s', (loss) => {
  const holed = loss === 'itakura-saito' ? V : thin;
  const same = (rows) => rows;
  const cases = [
    ['plain data', V, same, {}],
    ['sparse data', holed, toSparse, {}],
    ['weights', V, same, { weights }],
    ['sparse data with dense weights', holed, toSparse, { weights }],
    ['gaps', gappy(V), same, { missing: 'nan' }],
    ['sparse data with gaps', gappy(holed), toSparse, { missing: 'nan' }],
    ['L1', V, same, { l1W: 0.5, l1H: 0.2 }],
    ['L2', V, same, { l2W: 0.5, l2H: 2 }],
    ['all penalties', holed, toSparse, { l1W: 0.1, l1H: 0.3, l2W: 1, l2H: 0.2 }],
    ['a fixed W', V, same, { init: { W }, fixed: { W: true }, l2H: 1 }],
    ['a fixed component', V, same, { init: { W, H }, fixed: { W: [1] }, l2W: 1, l2H: 1 }],
    ['the start nndsvd', V, same, { init: 'nndsvd' }],
    ['huge data', times(V, 1e15), same, {}],
    ['tiny data', times(V, 1e-15), same, {}],
  ] as const;

  test.each(cases)('with %s, falls to the cost that float64 finds', async (_, rows, form, more) => {
    for (const solver of ['coupled', 'mu']) {
      const options = { ...base, loss, solver, maxIterations: 30, ...more };
      const { history, cost, ...factors } = await fit(form(rows), options);
      const rises = history.slice(1).map((each, i) => each / history[i] - 1);
      expect(Math.max(...rises)).toBeLessThan(2e-5);
      expect(cost).toBeLessThan(history[0]);
      const expected = referenceCost(rows, factors.W, factors.H, options);
      expect(Math.abs(cost / expected - 1)).toBeLessThan(2e-5);
    }
  });

  test('recovers an exact product', async () => {
    const exact = multiply(W, H);
    const result = await fit(exact, { ...base, loss, maxIterations: 2000 });
    expect(result.stopReason).toBe('converged');
    expect(referenceCost(exact, result.W, result.H, { loss })).toBeLessThan(
      1e-4 * result.history[0],
    );
  });

  test('balances L1 on one factor against L2 on the other', async () => {
    const result = await fit(V, { ...base, loss, l1W: 0.3, l2H: 0.1 });
    expect(result.warnings).toEqual([]);
    result.H.forEach((code, r) => {
      const ofW = result.W.reduce((total, row) => total + 0.3 * row[r], 0);
      expect(code.reduce((total, h) => total + 0.1 * h * h, 0) / ofW).toBeCloseTo(1, 2);
    });
  });

  describeNatively('in native code', () => {
    test('has the bits of WebAssembly', async () => {
      for (const data of [V, toSparse(holed)]) {
        const run = (name) =>
          withInstructions(name, () =>
            fit(data, { ...base, loss, l2W: 1, l2H: 1, maxIterations: 5 }),
          );
        const { W, H, history } = await run('wasm');
        for (const instructions of OFFERED) {
          expect(await run(instructions)).toMatchObject({ W, H, history, instructions });
        }
      }
    });
  });
});

describe("mu against scikit-learn's, from the same start", () => {
  const file = join(__dirname, '../fixtures/scikit-learn/costs.json');
  const { V, init, cases } = JSON.parse(readFileSync(file, 'utf8'));
  test.each(cases.map(({ options, costs }) => [options, costs]))('%j', async (options, costs) => {
    const rule = { ...base, solver: 'mu', tolerance: 0, maxIterations: 100, init };
    const { history } = await fit(V, { ...rule, ...options });
    for (const [iteration, cost] of Object.entries<number>(costs)) {
      expect(Math.abs(history[iteration] / cost - 1)).toBeLessThan(1e-3);
    }
  });
});

test('Frobenius fits a sparse matrix that is too large to be dense, and other losses say so', async () => {
  const size = 20_000;
  const places = Array.from({ length: 200 }, (_, k) => 100 * k);
  const values = places.map((_, k) => (k === 7 ? 30 : 1));
  const huge = SparseMatrix.fromTriplets({
    shape: [size, size],
    rows: places,
    columns: places,
    values,
  });
  expect((await fit(huge, { ...base, rank: 1, loss: 'frobenius' })).cost).toBeCloseTo(199 / 2, 2);
  await expect(fit(huge, { ...base, loss: 1.5 })).rejects.toThrow(/Use 'kl' or 'frobenius'/);
});

test('Itakura–Saito refuses a zero, unless it does not count', async () => {
  const rows = [
    [1, 2, 3],
    [4, 5, 0],
  ];
  const options = { rank: 1, loss: 'itakura-saito' };
  for (const data of [rows, toSparse(rows)]) {
    await expect(fit(data, options)).rejects.toThrow(
      /zero at row 1, column 2.*Use a loss above 0.*add a small floor/,
    );
  }
  const result = await fit(rows, {
    ...options,
    weights: [
      [1, 1, 1],
      [1, 1, 0],
    ],
  });
  expect(result.cost).toBeLessThan(0.1);
});

test('Itakura–Saito fits a faint component, and does not call it dead', async () => {
  const level = (n, t) => (n < 10 && t < 20 ? 1 + ((n * 7) % 3) : 0) + 1e-9 * (1 + (n % 4));
  const result = await fit(table(20, 40, level), { ...base, rank: 2, loss: 'itakura-saito' });
  expect(result.cost).toBeLessThan(1e-2);
  expect(result.deadComponents).toEqual([]);
});

test('a feature that a fixed W lacks is left out under Itakura–Saito, and counts under Frobenius', async () => {
  const options = { rank: 1, init: { W: [[1], [2], [0]] }, fixed: { W: true } };
  const rows = [
    [1, 2],
    [2, 4],
    [3, 4],
  ];
  const faint = await fit(rows, { ...options, loss: 'itakura-saito' });
  expect(faint.cost).toBeCloseTo(0, 5);
  expect(faint.diagnostics[0].code).toBe('unseen-features');
  expect((await fit(rows, { ...options, loss: 'frobenius' })).cost).toBeCloseTo(12.5, 4);
});

test.each([
  [
    { loss: 'l2' },
    /loss must be 'kl', 'frobenius', 'itakura-saito', 'negative-binomial' or a number from 0 to 2/,
  ],
  [{ loss: 2.5 }, /from 0 to 2; got 2.5/],
  [{ l2H: -1 }, /l2H must be/],
  [{ l2W: 1e60, l2H: 1 }, /l2W is 1e\+60, too large/],
  [{ loss: 'frobenius', solver: 'dna' }, /'dna' is for the KL loss.*Use 'coupled' or 'mu'/],
  [{ l2W: 1, solver: 'dna' }, /without L2/],
])('%j is refused', async (options, message) => {
  await expect(fit(V, { ...base, ...options })).rejects.toThrow(message);
});

test('L2 on one factor alone is warned of', async () => {
  const { warnings } = await fit(V, { ...base, l2H: 1, maxIterations: 0 });
  expect(warnings[0]).toMatch(/^l2H is set without l2W/);
});
