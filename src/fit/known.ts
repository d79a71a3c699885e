import { transposeDense } from '../matrix/dense.js';
import { toHostDense } from '../matrix/input.js';
import { scanByKernel, type Scanned } from '../engines/cpu/scan.js';
import type { Shape } from '../matrix/limits.js';
import { measure } from '../matrix/measure.js';
import { lineCount, opposite, SIDES, type Pair, type Side } from '../matrix/sides.js';
import type { DenseMatrix, MatrixInput } from '../matrix/types.js';
import { columnSums, sum } from '../util/numbers.js';
import { createRandom } from '../util/random.js';
import type { Settings } from './options.js';

/** The components that a fit is given to start from. */
export interface Known {
  /** lines × components, as W is. */
  dictionary: DenseMatrix;
  /** The columns of `dictionary` that count; each has the same place in the fit. */
  components: readonly number[];
}

/** A factor, with its sums if the check of its entries found them. */
type Checked = DenseMatrix & { scanned?: Scanned };

/** The factors in `init`, checked, as lines × components. They may share the user's memory. */
export type Given = Partial<Pair<Known>>;

export const whole = (dictionary: DenseMatrix): Known => ({
  dictionary,
  components: Array.from({ length: dictionary.shape[1] }, (_, r) => r),
});

/** The known components, and random ones of the same size in the other places. */
export function complete({ dictionary, components }: Known, rank: number, seed: number) {
  const [features, width] = dictionary.shape;
  if (components.length === rank) return dictionary;
  const sums = columnSums(dictionary.values, width);
  const mean = (sum(components.map((r) => sums[r])) || 1) / ((components.length || 1) * features);
  const random = createRandom(seed);
  const values = new Float32Array(features * rank).map(() => 2 * mean * random());
  for (let feature = 0; feature < features; feature++) {
    for (const r of components) values[feature * rank + r] = dictionary.values[feature * width + r];
  }
  return { shape: [features, rank], values } as DenseMatrix;
}

/** `components` are those of `init.W` that count, if not all do. */
export async function readGiven(
  shape: Shape,
  settings: Settings,
  components?: readonly number[],
): Promise<Given> {
  const { init, rank, restarts, fixed } = settings;
  const given: Given = {};
  if (typeof init === 'string') return given;
  for (const side of SIDES) {
    if (!init[side]) continue;
    const factor = await readFactor(side, init[side], shape, rank, !init[opposite(side)]);
    const [, count] = factor.shape;
    const known = { ...whole(factor), ...(components && side === 'W' && { components }) };
    if (known.components.length === rank && Number(restarts) > 1) {
      throw new RangeError(`restarts is ${restarts}, but every fit from a given init is the same.`);
    }
    const stray = fixed[side].indexOf(1, count);
    if (stray >= 0) {
      throw new RangeError(
        `fixed.${side} lists ${stray}; init.${side} has components 0 to ${count - 1}.`,
      );
    }
    given[side] = known;
  }
  return given;
}

/** A factor that is given `alone` may have fewer components than the rank. */
async function readFactor(
  side: Side,
  input: MatrixInput,
  shape: Shape,
  rank: number,
  alone: boolean,
): Promise<Checked> {
  const name = `init.${side}`;
  const matrix = await toHostDense(name, input);
  const factor = side === 'W' ? matrix : transposeDense(matrix);
  const lines = lineCount(shape, side);
  const [length, count] = factor.shape;
  if (length !== lines || count > rank || (count < rank && !alone)) {
    throw new RangeError(
      `${name} is ${matrix.shape.join('×')}, but a ${shape.join('×')} matrix at rank ${rank} ` +
        `needs ${(side === 'W' ? [lines, rank] : [rank, lines]).join('×')}.`,
    );
  }
  const scanned = scanByKernel(factor, false);
  if (!scanned) measure(name, matrix);
  return { shape: factor.shape, values: factor.values, scanned };
}
