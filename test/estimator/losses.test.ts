import { explain, factorize, NMF, surveyRanks } from '../../src/index.js';
import { decodeModel } from '../../src/model/format.js';
import { referenceCost } from '../support/losses.js';
import { fit, makeProblem, toSparse } from '../support/problems.js';
import { table } from '../support/reference.js';

const turned = (rows) => rows[0].map((_, k) => rows.map((row) => row[k]));
const X = makeProblem(600, 24, 3).V;
const few = X.slice(0, 50);
const base = { rank: 3, threads: 1, onWarning() {} };
const versionOf = (bytes: Uint8Array) => bytes[8];

async function costOf(nmf: NMF, rows, options, form = (it) => it) {
  const codes = await nmf.transform(form(rows), { weights: options.weights });
  const weights = options.weights && turned(options.weights);
  const [W, H] = [turned(await nmf.components.array()), turned(await codes.array())];
  codes.dispose();
  return referenceCost(turned(rows), W, H, { ...options, weights });
}

describe.each([
  { loss: 'frobenius' },
  { loss: 'itakura-saito' },
  { loss: 0.5 },
  { loss: 1.5, l1W: 1, l1H: 0.1 },
  { loss: 'frobenius', l2W: 20, l2H: 1 },
  { loss: 'kl', l2W: 20, l2H: 1 },
])('%j', (options) => {
  test('a saved model transforms, scores and explains in its loss', async () => {
    const fitted = await new NMF({ ...base, ...options }).fit(few);
    const bytes = fitted.toBytes();
    expect(versionOf(bytes)).toBe(2);
    const nmf = NMF.fromBytes(bytes, { threads: 1 });
    expect(nmf.loss).toBe(options.loss);
    expect((await costOf(nmf, few, options)) / fitted.history.at(-1)).toBeCloseTo(1, 2);

    const { loss } = options;
    for (const weights of [undefined, table(50, 24, (n, t) => (n + t) % 4)]) {
      const { cost, devianceExplained } = await nmf.score(toSparse(few), { weights });
      expect(cost / (await costOf(nmf, few, { loss, weights }))).toBeCloseTo(1, 3);
      const simplest = await fit(few, { ...base, rank: 1, loss, weights });
      expect(devianceExplained).toBeCloseTo(1 - cost / simplest.cost, 3);
    }
    [fitted, nmf].forEach((it) => it.dispose());
  });

  test('a stream comes close to a fit of all the data', async () => {
    const make = () => new NMF({ ...base, ...options });
    const [whole, epochs, onePass] = [await make().fit(X), make(), make()];
    const batches = Array.from({ length: 20 }, (_, k) => X.slice(30 * k, 30 * k + 30));
    await epochs.fitDataset(batches, { bufferSize: 2000 });
    for (const batch of batches) await onePass.partialFit(batch);
    const best = whole.history.at(-1);
    const ratios = [
      (await costOf(epochs, X, options)) / best,
      (await costOf(onePass, X, options)) / best,
    ];
    expect(ratios[0]).toBeLessThan(1.03);
    expect(ratios[1]).toBeLessThan(1.04);
    [whole, epochs, onePass].forEach((it) => it.dispose());
  });
});

test('a faint sample gets the code that its penalty allows', async () => {
  const init = {
    components: [
      [1, 0],
      [0, 1],
    ],
  };
  const nmf = new NMF({ ...base, rank: 2, loss: 'frobenius', l1H: 0.5, init, fixed: true });
  const codes = await nmf.transform([
    [1000, 2000],
    [2, 1],
  ]);
  const [, faint] = await codes.array();
  expect(faint).toEqual([expect.closeTo(1.5, 3), expect.closeTo(0.5, 3)]);
  codes.dispose();
});

test('a KL model without L2 stays in version 1', async () => {
  const bytes = (await new NMF({ ...base, loss: 1, l2W: 0, maxIterations: 1 }).fit(few)).toBytes();
  expect(versionOf(bytes)).toBe(1);
  expect(Object.keys(decodeModel(bytes).options).join()).not.toMatch(/loss|l2/);
});

test('a checkpoint serves only its own loss and penalties', async () => {
  let bytes;
  const checkpoint = { load: () => bytes, save: (next) => void (bytes = next) };
  const run = (options) =>
    new NMF({ ...base, maxIterations: 2, ...options }).fit(few, { checkpoint });
  await run({ loss: 'frobenius' });
  expect(versionOf(bytes)).toBe(2);
  await run({ loss: 2 });
  await expect(run({})).rejects.toThrow('has loss frobenius, not kl');
  await expect(run({ loss: 2, l2H: 1 })).rejects.toThrow('has l2H 0, not 1');
});

test('Itakura–Saito names a zero as X has it, and passes over what a filter leaves out', async () => {
  const rows = [...few, few[0].map(() => 0)];
  const options = { ...base, loss: 'itakura-saito' };
  await expect(new NMF(options).fit(rows)).rejects.toThrow('X has a zero at row 50, column 0');
  const nmf = await new NMF({ ...options, filter: { minTotal: 1e-6, mostVariable: 20 } }).fit(rows);
  const { cost, devianceExplained } = await nmf.score(rows);
  expect(cost / nmf.history.at(-1)).toBeCloseTo(1, 2);
  expect(devianceExplained).toBeGreaterThan(0.5);
});

test("what is KL's alone is refused at once", async () => {
  expect(() => new NMF({ ...base, loss: 2, prune: true })).toThrow(/needs the KL loss/);
  expect(() => new NMF({ ...base, loss: 2, solver: 'dna' })).toThrow(/is for the KL loss/);
  await expect(surveyRanks(few, { ranks: [2], l2W: 1, solver: 'dna' })).rejects.toThrow(/L2/);
});

test("explain takes the loss from factorize's result", async () => {
  const result = await factorize(few, { ...base, loss: 'frobenius' });
  expect((await explain(few, result)).cost / result.cost).toBeCloseTo(1, 4);
  result.dispose();
});

test.each(['frobenius', 'itakura-saito'])('a survey under %s finds the rank', async (loss) => {
  const options = { ranks: [2, 3, 5], restarts: 2, folds: 5, threads: 1, onWarning() {} };
  const { recommended } = await surveyRanks(X.slice(0, 100), { ...options, loss });
  expect(recommended.rank).toBe(3);
  // Held-out entries cost somewhat more than those that a fit saw.
  const seen = (2 * Math.min(...recommended.restartCosts)) / (100 * 24);
  expect(recommended.deviance / seen).toBeGreaterThan(0.4);
  expect(recommended.deviance / seen).toBeLessThan(2);
});
