// The dispersion of the negative binomial, where it is not given: docs/algorithms.md#noise.
import { transposeDense } from '../matrix/dense.js';
import { toAnyMatrix, toHost } from '../matrix/input.js';
import { pair, type Pair } from '../matrix/sides.js';
import { storageOf } from '../matrix/storage.js';
import type { DenseMatrix, DiskMatrix, HostMatrix, MatrixInput } from '../matrix/types.js';
import { lacksDispersion } from '../objective/objective.js';
import { columnSums } from '../util/numbers.js';
import { shareThread } from '../util/yield.js';
import { takeFactors } from './host-factors.js';
import { asPlanned } from './loss-data.js';
import { resolveOptions } from './options.js';
import type { Extras, Factorization, FactorizeOptions } from './types.js';

/** A squared residual counts for at most so many variances, so that a few wild ones do not decide. */
const CAP = 25;
const PILOT = { rounds: 4, first: 0.03, iterations: 30 };

/**
 * The dispersion at which Pearson's statistic meets its degrees of freedom, to two digits. Only
 * entries whose model is 1 or more count. `isFree` says which components of W were fitted.
 */
export function dispersionOf(
  { V, weights }: { V: HostMatrix; weights?: HostMatrix },
  { W, H }: Pair<DenseMatrix>,
  isFree: (r: number) => boolean,
): number {
  const [rank, samples] = H.shape;
  const [values, shown] = [V, weights].map((it) => it && storageOf(it).toDense('V').values);
  const [parts, codes] = [W.values, transposeDense(H).values];
  const [sizes, uses] = [columnSums(parts, rank), columnSums(codes, rank)];
  const [models, squares]: number[][] = [[], []];
  let fitted = 0;
  values!.forEach((v, k) => {
    const [row, column] = [Math.floor(k / samples) * rank, (k % samples) * rank];
    let [z, leverage] = [0, 0];
    // A number that was fitted, and is not 0, takes one degree from the entries that it explains.
    for (let r = 0; r < rank; r++) {
      const [w, h] = [parts[row + r], codes[column + r]];
      z += w * h;
      if (h * sizes[r] >= 1) leverage += w / sizes[r];
      if (w * uses[r] >= 1 && isFree(r)) leverage += h / uses[r];
    }
    if (!(z >= 1 && v >= 0) || shown?.[k] === 0) return;
    models.push(z);
    squares.push((v - z) ** 2 / z);
    fitted += leverage;
  });
  const freedom = Math.max(models.length - fitted, models.length / 4);
  const isOver = (phi: number) =>
    models.reduce((sum, z, k) => sum + Math.min(squares[k] / (1 + phi * z), CAP), 0) > freedom;
  if (!isOver(0)) return 0;
  let phi = 1e-3;
  for (let step = 1e3; step > 1.005; step **= 0.5) phi *= isOver(phi) ? step : 1 / step;
  return +phi.toPrecision(2);
}

/** `options`, with any dispersion that they lack, from a few short fits that each renew it. */
export async function estimateDispersion<O extends FactorizeOptions>(
  fit: (V: HostMatrix, options: FactorizeOptions, extras: Extras) => Promise<Factorization>,
  input: MatrixInput | DiskMatrix,
  options: O,
  { components, onFallback }: Extras = {},
): Promise<O> {
  const { objective, fixed: masks, signal } = resolveOptions(options);
  if (!lacksDispersion(objective)) return options;
  const V = asPlanned(await toAnyMatrix('V', input), objective.loss) as HostMatrix;
  const weights = options.weights && (await toHost('weights', options.weights));
  const fixed = pair((side) => [...masks[side].keys()].filter((r) => masks[side][r]));
  const quiet = { onIteration: shareThread, onWarning() {}, onDiagnostic: undefined };
  const pilot = { ...options, ...quiet, fixed, logH: 0, restarts: 1, tolerance: 1e-4 };
  let [dispersion, last] = [PILOT.first, -1];
  for (let round = 0; round < PILOT.rounds && dispersion !== last && !signal?.aborted; round++) {
    const chosen = { ...pilot, dispersion, maxIterations: PILOT.iterations };
    const extras = { onFallback, components: round ? undefined : components };
    const factors = (pilot.init = await takeFactors(await fit(V, chosen, extras)));
    [last, dispersion] = [dispersion, dispersionOf({ V, weights }, factors, (r) => !masks.W[r])];
  }
  return { ...options, dispersion };
}
