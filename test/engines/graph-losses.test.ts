import * as tf from '@tensorflow/tfjs';
import { GraphEngine, graphPasses } from '../../src/engines/graph/engine.js';
import { kl } from '../../src/objective/losses/kl.js';
import { measure } from '../../src/solvers/gradient.js';
import { makeProblem, toSparse } from '../support/problems.js';
import { cost, multiply, total } from '../support/reference.js';
import { checkLoss, type LossCase } from './losses.js';

beforeAll(() => tf.setBackend('cpu'));

const cases: LossCase[] = [];
for (const beta of [0, 0.2, 0.5, 1, 1.01, 1.5, 2]) {
  for (const sparse of beta === 1 || beta === 2 ? [false, true] : [false]) {
    for (const solver of ['coupled', 'mu'] as const) {
      cases.push(
        { beta, sparse, solver },
        { beta, sparse, solver, constrained: true },
        { beta, sparse, solver, weights: 'weights', constrained: true },
        { beta, sparse, solver, weights: 'gaps' },
      );
    }
  }
}

test.each(cases)('the graph, in several blocks, equals the fused engine on %j', async (how) => {
  const before = tf.memory().numTensors;
  await checkLoss((problem, rank) => new GraphEngine(problem, rank, graphPasses(rank, 400)), how);
  expect(tf.memory().numTensors).toBe(before);
});

test("a change in cost of 5e-8 of a line's sum is not lost to float32", () => {
  const { W, H } = makeProblem(1, 3000, 3);
  const V = multiply(W, H).map((row) => row.map(Math.fround));
  const moved = W.map((row) => row.map((w) => Math.fround(w * 1.0003)));
  const change = tf.tidy(() => {
    const passes = graphPasses(3)(toSparse(V), 'W', 1);
    const lines = {
      passes,
      loss: kl,
      lineSums: tf.tensor2d([[total(V[0])]]),
      linear: tf.zeros<tf.Rank.R1>([3]),
    };
    const { costs, costsOf } = measure(lines, tf.tensor2d(W), tf.transpose(H), { losses: true });
    return tf.sub(costsOf([tf.tensor2d(moved)])[0], costs!).dataSync()[0];
  });
  expect(Math.abs(change / (cost(V, moved, H) - cost(V, W, H)) - 1)).toBeLessThan(0.1);
});
