/** @jest-environment <rootDir>/test/engines/webgpu-environment.js */
import * as tf from '@tensorflow/tfjs';
import { FusedEngine } from '../../../src/engines/cpu/engine.js';
import { compileEngine } from '../../../src/engines/webgpu/engine.js';
import { guardWebGpu } from '../../../src/engines/webgpu/guard.js';
import { resolveOptions } from '../../../src/fit/options.js';
import { prepareProblem } from '../../../src/fit/problem.js';
import { makeProblem, relativeError, toSparse } from '../../support/problems.js';
import { transpose } from '../../support/reference.js';
import { describeWebGpu, useWebGpu } from '../webgpu.js';
import { trapIndices } from './support.js';
import { pair } from '../../../src/matrix/sides.js';

const rank = 3;
// The rows are long enough to be cut into pieces.
const { V, W, H } = makeProblem(5, 400, rank, 1, 0.9);
const start = { W: Float32Array.from(W.flat()), H: Float32Array.from(transpose(H).flat()) };
const WEIGHTS = V.map((row, n) => row.map((_, t) => (n + t) % 5));
const sum = (values) => values.reduce((total, value) => total + value, 0);

function problemOf(beta, form, weighting, values = V) {
  const shape = form === 'sparse' ? toSparse : (rows) => rows;
  const hasGap = (n, t) => weighting === 'gaps' && WEIGHTS[n][t] === 0;
  const rows = values.map((row, n) => row.map((v, t) => (hasGap(n, t) ? NaN : beta ? v : v + 0.1)));
  const weights = weighting === 'weights' ? shape(WEIGHTS) : undefined;
  const settings = resolveOptions({ rank, loss: beta, weights, missing: 'nan' });
  return prepareProblem(shape(rows), settings, () => {});
}

const ruleOf = (solver, penalised, relaxation = 1.5) => ({
  ...{ solver, epsilon: 0.01, alpha: 4, relaxation },
  linear: pair(() => Float32Array.of(0.01, 0, 0.03).map((x) => x * penalised)),
  quadratic: penalised
    ? { W: Float32Array.of(3, 1, 0), H: Float32Array.of(0.1, 2, 0.3) }
    : undefined,
  fixed: { W: Uint8Array.of(0, 0, penalised), H: Uint8Array.of(penalised, 0, 0) },
});

async function trace(engine, params, iterations, from) {
  try {
    for (const side of ['W', 'H'] as const) await engine.write(side, from[side]);
    const seen = [await engine.evaluate(params)];
    for (let i = 0; i < iterations; i++) {
      for (const side of ['H', 'W'] as const) await engine.step(side, params);
      seen.push(await engine.evaluate(params));
    }
    const { squares } = seen[iterations];
    return {
      costs: seen.map(({ cost }) => cost),
      W: Array.from(await engine.read('W')),
      H: Array.from(await engine.read('H')),
      squares: squares ? [...squares.W, ...squares.H] : [1],
    };
  } finally {
    engine.dispose();
  }
}

async function expectAsCpu(problem, params, iterations = 2, from = start) {
  const backend = tf.backend() as any;
  const open = await compileEngine(backend, problem, rank, iterations);
  const actual = await trace(open(guardWebGpu(backend)), params, iterations, from);
  const expected = await trace(await FusedEngine.open(problem, rank, 1), params, iterations, from);
  for (const key of ['W', 'H', 'squares']) {
    expect(relativeError(actual[key], expected[key])).toBeLessThan(2e-4);
  }
  actual.costs.forEach((cost, i) => expect(cost / expected.costs[i]).toBeCloseTo(1, 3));
}

describeWebGpu('the WebGPU engine equals the CPU engine', () => {
  let trapped;
  beforeAll(async () => {
    await useWebGpu();
    trapped = trapIndices();
  });
  afterEach(async () => expect(await trapped()).toBe('none'));

  test.each([
    [0, 'dense', 'gaps'],
    [0.2, 'dense', 'no weights'],
    [0.5, 'dense', 'weights'],
    [1, 'dense', 'no weights'],
    [1, 'sparse', 'weights'],
    [1.01, 'dense', 'no weights'],
    [1.5, 'dense', 'gaps'],
    [2, 'dense', 'no weights'],
    [2, 'dense', 'weights'],
    [2, 'sparse', 'no weights'],
    [2, 'sparse', 'weights'],
    [2, 'sparse', 'gaps'],
  ])('at β = %d on %s data with %s', async (...how) => {
    const problem = await problemOf(...how);
    for (const solver of ['coupled', 'mu']) {
      for (const penalised of [0, 1]) await expectAsCpu(problem, ruleOf(solver, penalised));
    }
    // Steps this long are halved, or give way to MU.
    await expectAsCpu(problem, ruleOf('coupled', 1, 16), 1);
  });

  test.each([
    [0.5, 'dense', 'weights'],
    [1, 'dense', 'no weights'],
    [1, 'sparse', 'weights'],
    [2, 'dense', 'no weights'],
    [2, 'sparse', 'gaps'],
  ])('with conjugate gradients, at β = %d on %s data with %s', async (...how) => {
    const problem = await problemOf(...how);
    const close = { conjugateSteps: 3, byResiduals: how[1] === 'dense' };
    for (const solver of ['coupled', 'mu']) {
      for (const penalised of [0, 1]) {
        await expectAsCpu(problem, { ...ruleOf(solver, penalised), ...close });
      }
    }
  });

  test.each(['W', 'H'])('with L2 on %s alone', async (side) => {
    const problem = await problemOf(1, 'dense', 'no weights');
    for (const solver of ['coupled', 'mu']) {
      const params = ruleOf(solver, 1);
      params.quadratic[side === 'W' ? 'H' : 'W'].fill(0);
      await expectAsCpu(problem, params);
    }
  });

  test('on a Frobenius fit too close for the Gram matrix', async () => {
    const model = (row, h) => sum(row.map((w, r) => w * h[r]));
    const close = W.map((row, n) =>
      transpose(H).map((h, t) => model(row, h) + 1e-3 * WEIGHTS[n][t]),
    );
    const problem = await problemOf(2, 'dense', 'no weights', close);
    const from = { W: start.W.map((w) => w * problem.scale), H: start.H };
    await expectAsCpu(problem, { ...ruleOf('mu', 0), byResiduals: true }, 2, from);
  });
});
