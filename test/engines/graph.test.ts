import * as tf from '@tensorflow/tfjs';
import { graphPasses } from '../../src/engines/graph/engine.js';
import { factorize } from '../../src/fit/factorize.js';
import { nmfLayer } from '../../src/layer/nmf-layer.js';
import { generateCounts } from '../../src/matrix/generate.js';
import { Constants, scalar } from '../../src/solvers/constant-tensors.js';
import { SOLVERS, toSparse } from '../support/problems.js';
import { multiply, table } from '../support/reference.js';
import { checkClose } from './checks.js';

beforeAll(() => tf.setBackend('cpu'));

test.each([2 ** 22, 600, 1])('sparse passes equal dense ones, in blocks of %d', (blockSize) => {
  // From empty lines to one that takes three rounds of sums.
  const lengths = [0, 1, 8, 9, 0, 64, 65, 700, 3, ...Array(30).fill(2), 0];
  const rows = table(lengths.length, 700, (n, t) => ((t * 3) % 700 < lengths[n] ? 1 + (t % 5) : 0));
  const dense = { shape: [rows.length, 700] as const, values: Float32Array.from(rows.flat()) };
  const run = (matrix) =>
    tf.tidy(() => {
      const [own, rival, other] = [rows.length, rows.length, 700].map((lines, seed) =>
        tf.randomUniform<tf.Rank.R2>([lines, 3], 0.1, 1, 'float32', seed + 1),
      );
      const passes = graphPasses(3, blockSize)(matrix, 'W', 0.5);
      const losses = passes.lossesOfEach?.([own, rival], other)[1] ?? passes.losses(rival, other);
      const statistics = passes.statistics(own, other, { curvature: true, losses: true });
      return [...Object.values(statistics), losses, passes.project(other)].map((x) =>
        x.arraySync(),
      );
    });
  const expected = run(dense);
  run(toSparse(rows)).forEach((actual, k) => checkClose(actual, expected[k], 1e-5, `result ${k}`));
});

test('constants last until disposed of, and only inside `run`', () => {
  const before = tf.memory().numTensors;
  const constants = new Constants();
  const slope = () =>
    tf
      .grad((x) => tf.mul(x, scalar(3)))(tf.scalar(1))
      .arraySync();
  expect(tf.tidy(() => [constants.run(slope), constants.run(slope), slope()])).toEqual([3, 3, 3]);
  expect(tf.memory().numTensors - before).toBe(1);
  constants.dispose();
  expect(tf.memory().numTensors).toBe(before);
});

describe('an iteration on CUDA', () => {
  let counts;
  const reset = () => (counts = { ops: 0, reads: 0, floats: 0 });

  // The cpu backend's kernels, each counted as what tfjs-node makes of it.
  beforeAll(async () => {
    let inKernel = false;
    for (const config of tf.getKernelsForBackend('cpu')) {
      const { kernelName } = config;
      const kernelFunc = (args) => {
        if (kernelName !== 'Identity') counts.ops++;
        if (kernelName === 'GatherV2') counts.reads++;
        if (/^(PadV2|Fill|Step|ClipByValue)$/.test(kernelName)) counts.floats++;
        inKernel = true;
        const result = config.kernelFunc(args);
        inKernel = false;
        return result;
      };
      tf.registerKernel({ kernelName, backendName: 'tensorflow', kernelFunc });
    }
    const backend = new tf.MathBackendCPU();
    const { read, write } = tf.MathBackendCPU.prototype;
    Object.assign(backend, {
      isUsingGpuDevice: true,
      firstUse: false,
      read: (id) => (counts.reads++, read.call(backend, id)),
      write(values, shape, dtype) {
        if (!inKernel && dtype === 'float32') counts.floats++;
        return write.call(backend, values, shape, dtype);
      },
    });
    tf.registerBackend('tensorflow', () => backend);
    await tf.setBackend('tensorflow');
  });

  const oneLongLine = (n, t) => (n === 0 || t === 0 || t === n ? 1 + ((n + t) % 3) : 0);
  const FORMS = {
    dense: generateCounts([260, 270], 1),
    sparse: toSparse(table(260, 270, oneLongLine)),
  };

  test.each([['coupled', 'dense'], ...SOLVERS.map((solver) => [solver, 'sparse'])])(
    'by %s on %s data has one read, no float upload and at most 400 ops',
    async (solver: any, form) => {
      let second;
      const onIteration = () => ((second = counts), reset());
      reset();
      const options = { rank: 2, solver, maxIterations: 2, tolerance: 0, onIteration };
      (await factorize(FORMS[form], options)).dispose();
      expect(second).toMatchObject({ reads: 1, floats: 0 });
      expect(second.ops).toBeLessThanOrEqual(400);
    },
  );

  test("the layer's call has no read, no float upload and at most 1,500 ops", () => {
    reset();
    const layer = nmfLayer({ rank: 8 });
    tf.tidy(() => {
      const batch = tf.ones([4, 300]);
      layer.apply(batch);
      reset();
      layer.apply(batch);
    });
    expect(counts).toMatchObject({ reads: 0, floats: 0 });
    expect([counts.ops > 500, counts.ops <= 1500, counts.ops]).toEqual([true, true, counts.ops]);
    layer.dispose();
  });

  test.each(['kl', 'frobenius'].flatMap((loss) => ['dense', 'sparse'].map((form) => [loss, form])))(
    'with conjugate gradients, under %s on %s data, has at most 600',
    async (loss: any, form) => {
      const W = table(260, 2, (n, r) => 1 + ((n + r) % 2) / 10);
      const init = { W, H: table(2, 270, (r, t) => 1 + ((r + t) % 3)) };
      const V = multiply(init.W, init.H);
      for (const fixed of [{}, { W: true }]) {
        const seen = [];
        const onIteration = () => (seen.push(counts), reset());
        const options = { rank: 2, loss, init, fixed, maxIterations: 3, tolerance: 0, onIteration };
        reset();
        // Noise keeps the cost within float32's sight. Under that, the host would read the factors.
        const noisy = V.map((row, n) =>
          row.map((z, t) => z * (1 + Math.sin(n * t) / (loss === 'kl' ? 70 : 20))),
        );
        (await factorize(form === 'dense' ? noisy : toSparse(noisy), options)).dispose();
        expect(seen.slice(1)).toMatchObject(Array(2).fill({ reads: 1, floats: 0 }));
        const most = Math.max(seen[1].ops, seen[2].ops);
        expect([most > 450, most <= 600, most]).toEqual([true, true, most]);
      }
    },
  );
});
