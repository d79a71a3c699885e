import * as tf from '@tensorflow/tfjs';
import { factorize, klDivergence, SparseMatrix } from '../../src/index.js';
import { toSparse } from '../support/problems.js';

const withEntry = (entry) => [
  [1, 2, 3],
  [4, 5, entry],
];
const V = withEntry(6);
const triplets = { shape: [2, 3], rows: [0, 1], columns: [0, 2], values: [1, 2] } as any;

test.each([
  [-1, 'has a negative entry, -1, at row 1, column 2.'],
  [NaN, 'has NaN at row 1, column 2.'],
  [Infinity, 'has an infinite entry at row 1, column 2.'],
  [-Infinity, 'has a negative entry, -Infinity, at row 1, column 2.'],
])('an entry of %p is refused in every form', async (entry, message) => {
  const rows = withEntry(entry);
  const tensor = tf.tensor2d(rows);
  await expect(factorize(rows, { rank: 1 })).rejects.toThrow(`V ${message}`);
  await expect(factorize(tensor, { rank: 1 })).rejects.toThrow(`V ${message}`);
  await expect(async () => factorize(toSparse(rows), { rank: 1 })).rejects.toThrow(message);
  await expect(factorize(V, { rank: 1, weights: tensor })).rejects.toThrow(`weights ${message}`);
  await expect(factorize(V, { rank: 2, init: { H: rows } })).rejects.toThrow(`init.H ${message}`);
  await expect(klDivergence(V, tensor)).rejects.toThrow(`Z ${message}`);
  const weights = withEntry(0);
  await expect(factorize(tensor, { rank: 1, weights })).rejects.toThrow(`V ${message}`);
  tensor.dispose();
});

test.each([
  [withEntry('6'), 'V has "6" at row 1, column 2; entries must be numbers.'],
  [withEntry(null), 'V has null at row 1, column 2; entries must be numbers.'],
  [withEntry(1e39), 'V has 1e+39 at row 1, column 2, which is too large for float32.'],
  [[[1, 2], [3]], 'V is ragged: row 1 has 1 entries, but row 0 has 2.'],
  [[1, 2], 'V has 1 as row 0; rows must be arrays.'],
  [[], 'V is empty (0×0)'],
  [[[]], 'V is empty (1×0)'],
  [undefined, 'V must be a 2-D tensor, an array of rows or a SparseMatrix; got undefined.'],
  [triplets, 'V must be a 2-D tensor, an array of rows or a SparseMatrix; got an object.'],
  [tf.zeros([2]), 'V must have two dimensions; its shape is [2].'],
  [tf.zeros([0, 2]), 'V is empty (0×2)'],
  [tf.tensor2d([['a']]), 'V must hold real numbers; its dtype is string.'],
  [{ shape: [2, 2], values: new Float32Array(3) }, 'V has shape 2×2 but 3 values.'],
])('bad input %# is refused', (input: any, message) =>
  expect(factorize(input, { rank: 1 })).rejects.toThrow(message),
);

test.each([
  [{ rank: undefined }, 'rank must be a whole number from 1 to 2048; got undefined.'],
  [{ rank: 0 }, 'rank must be a whole number from 1 to 2048; got 0.'],
  [{ rank: 1.5 }, 'got 1.5.'],
  [{ rank: '2' }, 'got "2".'],
  [{ solver: 'cd' }, `solver must be 'coupled' or 'dna' or 'mu'; got "cd".`],
  [{ init: 'zeros' }, 'init must be'],
  [{ init: {} }, 'init must be'],
  [{ init: { W: [[1]] } }, 'init.W is 1×1, but a 2×3 matrix at rank 2 needs 2×2.'],
  [{ init: { H: V }, restarts: 2 }, 'every fit from a given init is the same'],
  [{ seed: 0.5 }, 'seed must be a whole number'],
  [{ maxIterations: -1 }, 'maxIterations must be a whole number, 0 or more; got -1.'],
  [{ tolerance: NaN }, 'tolerance must be a finite number, 0 or more; got NaN.'],
  [{ l1W: -1 }, 'l1W must be'],
  [{ l1H: 1e300, l1W: 1 }, 'l1H is 1e+300, too large against the entries of V'],
  [{ epsilon: 1 }, 'epsilon must be a number between 0 and 1; got 1.'],
  [{ alpha: 0 }, 'alpha must be'],
  [{ kernels: 'fast' }, 'kernels must be'],
  [{ threads: 0 }, 'threads must be'],
  [{ signal: {} }, 'signal must be an AbortSignal'],
  [{ onIteration: 1 }, 'onIteration must be a function'],
  [{ weights: [[1]] }, 'weights is 1×1, but V is 2×3.'],
  [{ fixed: { W: true } }, 'fixed.W needs init.W'],
  [{ fixed: { H: [2] }, init: { H: V } }, 'fixed.H lists 2; components run from 0 to 1.'],
  [{ fixed: [0] }, 'fixed must be'],
  [{ maxIter: 5 }, "There is no option 'maxIter'."],
])('the option %j is refused', (options: any, message) =>
  expect(factorize(V, { rank: 2, onWarning() {}, ...options })).rejects.toThrow(message),
);

test.each([
  [{ rows: [0, 2] }, 'has row 2 in entry 1; rows run from 0 to 1.'],
  [{ columns: [0.5, 1] }, 'has column 0.5 in entry 0; columns run from 0 to 2.'],
  [{ rows: [0] }, 'has 2 values but 1 rows.'],
  [{ columns: undefined }, 'needs an array for columns; got undefined.'],
  [{ shape: [2] }, 'needs a shape of two whole numbers'],
  [
    { rows: [0, 0], columns: [0, 0], values: [3e38, 3e38] },
    'at row 0, column 0, which is too large',
  ],
])('the triplets %j are refused', (change, message) =>
  expect(() => SparseMatrix.fromTriplets({ ...triplets, ...change })).toThrow(message),
);

test.each([
  [[0, 2], 'needs 3 pointers running from 0 to 2; got 2, from 0 to 2.'],
  [[0, 3, 2], 'has pointers[2] = 2 after 3'],
])('the CSR pointers %j are refused', (pointers, message) =>
  expect(() => SparseMatrix.fromCSR({ ...triplets, pointers, indices: [0, 1] })).toThrow(message),
);

test('sizes past the limits are refused before allocating', async () => {
  expect(() => SparseMatrix.fromTriplets({ ...triplets, shape: [2, 1e12] })).toThrow(
    'has 1,000,000,000,000 columns; the limit is 16,777,216.',
  );
  await expect(factorize(Array(1e5).fill(Array(1e5)), { rank: 1 })).rejects.toThrow(
    'V has 10,000,000,000 dense entries; the limit is 268,435,456.',
  );
  const tall = SparseMatrix.fromTriplets({ ...triplets, shape: [1e6, 3] });
  await expect(factorize(tall, { rank: 1000 })).rejects.toThrow(
    'A 1000000×3 matrix at rank 1000 has 1,000,003,000 entries in W and H; the limit is',
  );
});

test('the largest float32 is accepted as it is usually printed', async () => {
  const values = [3.40282347e38, 3.4028235e38];
  const largest = 2 ** 128 - 2 ** 104;
  expect([...SparseMatrix.fromTriplets({ ...triplets, values }).values]).toEqual([
    largest,
    largest,
  ]);
  expect(await klDivergence([values], [values])).toBe(0);
});
