import type { Problem } from '../engines/engine.js';
import { lineCount, pair, SIDES, type Pair } from '../matrix/sides.js';
import type { AnyMatrix } from '../matrix/types.js';
import { kl } from '../objective/losses/kl.js';
import { sum } from '../util/numbers.js';
import { createRandom } from '../util/random.js';
import { openEngine } from '../engines/choose.js';
import type { Settings } from './options.js';
import { leadingSvd, type Svd } from './svd.js';

/** Directions sought beyond the rank, which make the wanted ones converge sooner. */
const OVERSAMPLING = 8;
/** The mean of the random values that replace zeros, as a share of the factor's mean. */
const FILL = 0.1;

/**
 * The non-negative double SVD of Boutsidis and Gallopoulos, as lines × rank. Zeros, and
 * components past the rank of the data, get small random values, so every entry is positive.
 */
export async function nndsvd(
  problem: Problem<AnyMatrix>,
  settings: Settings,
): Promise<Pair<Float32Array>> {
  const { rank, seed } = settings;
  const { shape } = problem.data;
  const random = createRandom(seed);
  const width = Math.min(rank + OVERSAMPLING, ...shape);
  // The fit's own engine will repeat any warning.
  const engine = await openEngine(
    { ...problem, weights: undefined, loss: kl, passes: 'kl', halfSquares: undefined },
    { ...settings, rank: width },
    () => {},
  );
  const svd = await leadingSvd(engine, problem, width, random).finally(() => engine.dispose());

  const factors = pair((side) => new Float32Array(lineCount(shape, side) * rank));
  for (let component = 0; component < Math.min(rank, width); component++) {
    addComponent(factors, rank, svd, component);
  }
  for (const values of Object.values(factors)) {
    const fill = (2 * FILL * sum(values)) / values.length || 1;
    for (let k = 0; k < values.length; k++) {
      if (values[k] < fill * 1e-3) values[k] = fill * random();
    }
  }
  return factors;
}

/** Keeps the positive or the negative parts of a singular pair, whichever weigh more. */
function addComponent(factors: Pair<Float32Array>, rank: number, svd: Svd, component: number) {
  const width = svd.values.length;
  const [positive, negative] = [1, -1].map((sign) => {
    const norms = pair((side) => {
      let squares = 0;
      for (let k = component; k < svd[side].length; k += width) {
        squares += Math.max(sign * svd[side][k], 0) ** 2;
      }
      return Math.sqrt(squares);
    });
    return { sign, norms, weight: norms.W * norms.H * svd.values[component] };
  });
  const { sign, norms, weight } = positive.weight >= negative.weight ? positive : negative;
  if (weight === 0) return;
  for (const side of SIDES) {
    const scale = (sign * Math.sqrt(weight)) / norms[side];
    for (let line = 0; line * rank < factors[side].length; line++) {
      const value = scale * svd[side][line * width + component];
      factors[side][line * rank + component] = Math.max(value, 0);
    }
  }
}
