import { rescaled } from '../../src/estimator/stream/absorb.js';
import { NMF } from '../../src/index.js';
import { makeCounts } from '../support/counts.js';
import { cost, table, total, transpose } from '../support/reference.js';
import { batches, forbidLeaks, take } from './support.js';

forbidLeaks();

const X = transpose(makeCounts(16, 400, 2, 200).V);
const silence = table(10, 16, () => 0);
const create = (options) => new NMF({ rank: 2, onWarning() {}, ...options });
async function objective(nmf, { l1W = 0, l1H = 0 } = {}) {
  const [codes, parts] = [await take(nmf.transform(X)), await take(nmf.components)];
  return cost(X, codes, parts, { l1W: l1H, l1H: l1W });
}

test('with penalties and spare components, streams come within 5% of fit', async () => {
  const options = { rank: 4, l1W: 15, l1H: 15 };
  const whole = await create(options).fit(X);
  const best = await objective(whole, options);
  const stepwise = create(options);
  for (const batch of batches(X, 80)) await stepwise.partialFit(batch);
  const streamed = await create(options).fitDataset(X, { bufferSize: 6000 });
  for (const nmf of [streamed, stepwise, await whole.partialFit(X)]) {
    expect(await objective(nmf, options)).toBeLessThan(1.05 * best);
  }
});

describe('silence', () => {
  let best: number;
  beforeAll(async () => (best = await objective(await create({}).fit(X))));

  test.each([{}, { init: { components: [X[0]] }, fixed: true }])(
    'in the first batch leaves no trace: %#',
    async (options) => {
      const nmf = await (await create(options).partialFit(silence)).partialFit(X);
      expect(nmf.toBytes()).toEqual((await create(options).partialFit(X)).toBytes());
    },
  );

  test('in a later batch changes nothing', async () => {
    const nmf = await create({ l1W: 1, l1H: 1 }).fit(X);
    const before = await take(nmf.components);
    expect(await take((await nmf.partialFit(silence)).components)).toEqual(before);
  });

  test('that fills the buffer does not spoil a stream', async () => {
    const once = await create({}).fitDataset([silence, X].values(), { bufferSize: 500 });
    expect(await objective(once)).toBeLessThan(1.02 * best);
    const rare = [table(300, 16, () => 0), X.slice(0, 4)];
    const nmf = await create({}).fitDataset(rare, { bufferSize: 200 });
    expect(total((await take(nmf.components)).flat())).toBeCloseTo(2, 3);
  });
});

test('streaming does not blur a close fit of large counts', async () => {
  const large = transpose(makeCounts(12, 300, 3, 1e4).V);
  const nmf = await create({ rank: 3 }).fit(large);
  const { cost: best } = await nmf.score(large);
  await nmf.fitDataset(large, { bufferSize: 8000, warmStart: true });
  expect((await nmf.score(large)).cost).toBeLessThan(1.15 * best);
});

test.each([
  [5, ['small-start']],
  [6, []],
])('a stream that starts from %i samples at rank 2 warns of %j', async (count, expected) => {
  const bufferSize = count * (16 + 64);
  for (const stream of [
    async (nmf) => {
      for (const part of [X.slice(0, count), X, X]) await nmf.partialFit(part);
    },
    (nmf) => nmf.fitDataset([X].values(), { bufferSize }),
    (nmf) => nmf.fitDataset([X], { bufferSize, epochs: 1 }),
  ]) {
    const codes = [];
    const nmf = create({ onDiagnostic: ({ code }) => codes.push(code) });
    await stream(nmf);
    nmf.dispose();
    expect(codes.filter((code) => code === 'small-start')).toEqual(expected);
  }
});

test('a batch whose codes are all zero leaves a Frobenius model with L2 as it is', async () => {
  const nmf = await create({ rank: 1, loss: 'frobenius', l2W: 1, l2H: 0.01 }).fit([[3, 4, 0]]);
  const before = await nmf.components.array();
  await nmf.partialFit([[0, 0, 5]]);
  const [after] = await nmf.components.array();
  nmf.dispose();
  expect(after[0] / after[1]).toBeCloseTo(before[0][0] / before[0][1]);
  expect(Math.max(...after)).toBeLessThan(2 * before[0][1]);
});

test('a feature that L1 has all but switched off does not stop a Frobenius stream', async () => {
  const init = { components: [[2, 1, 1e-36]] };
  const nmf = create({ rank: 1, loss: 'frobenius', l1W: 1, l1H: 0.1, init });
  const data = table(40, 3, (t, n) => (2 - n) * (5 + t));
  await nmf.fitDataset([data], { bufferSize: 200, epochs: 2 });
  const [[first, second, last]] = await nmf.components.array();
  nmf.dispose();
  expect([first / second, last / second]).toEqual([expect.closeTo(2, 1), expect.closeTo(0)]);
});

test('the denominator of a dying component stays finite, so that the model can be saved', () => {
  const both = { shape: [1, 2], values: Float32Array.of(1e30, 3) };
  const { denominator } = rescaled(
    { dictionary: both, denominator: both },
    Float64Array.of(1e-10, 0.5),
  );
  expect([...denominator.values]).toEqual([Math.fround(1e32), 6]);
});
