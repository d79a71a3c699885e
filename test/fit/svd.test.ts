import { resolveOptions } from '../../src/fit/options.js';
import { prepareProblem } from '../../src/fit/problem.js';
import { leadingSvd } from '../../src/fit/svd.js';
import { FusedEngine } from '../../src/engines/cpu/engine.js';
import { createRandom } from '../../src/util/random.js';
import { relativeError } from '../support/problems.js';
import { table, total } from '../support/reference.js';

test('the SVD finds known singular values and rebuilds the matrix', async () => {
  // A 12×8 block of constant c has the one singular value c·√96.
  const levels = [1, 0.5, 0.3, 0.01];
  const V = table(48, 32, (n, t) => (n % 4 === t % 4 ? levels[n % 4] : 0));
  const problem = await prepareProblem(V, resolveOptions({ rank: 7 }));
  const engine = await FusedEngine.open(problem, 7);
  const { values, W, H } = await leadingSvd(engine, problem, 7, createRandom(1));
  engine.dispose();

  const expected = [...levels, 0, 0, 0].map((level) => level * Math.sqrt(96));
  expect(relativeError(values, expected)).toBeLessThan(1e-5);
  const rebuilt = table(48, 32, (n, t) =>
    total(values.map((value, r) => W[n * 7 + r] * value * H[t * 7 + r])),
  );
  expect(relativeError(rebuilt, V)).toBeLessThan(1e-5);
});
