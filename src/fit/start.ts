import type { Scanned } from '../engines/cpu/scan.js';
import { FLOAT32_MAX } from '../matrix/entries.js';
import type { Engine, StepParams } from '../engines/engine.js';
import type { DenseMatrix } from '../matrix/types.js';
import { isPenalized, termsOf } from '../objective/objective.js';
import { opposite, pair, SIDES, type Pair, type Side } from '../matrix/sides.js';
import { MIN_SHARE } from '../solvers/constants.js';
import { columnSums, powerOfTwo, sum } from '../util/numbers.js';
import { createRandom } from '../util/random.js';
import { complete } from './known.js';
import { nndsvd } from './nndsvd.js';
import type { Settings } from './options.js';
import type { ScaledProblem } from './scaled-problem.js';

export interface Start {
  /** In the engine's units, as lines × rank. A missing factor is projected from the other. */
  factors: Partial<Pair<Float32Array>>;
  /** What the components of `factors` are still to be multiplied by. They may be the user's own. */
  scales: Partial<Pair<Float64Array>>;
  /** What the engine's components are multiplied by to give the user's. */
  units: Pair<Float64Array>;
  /** The sides that take a multiplicative step before the fit begins. */
  warmUp: readonly Side[];
}

/** Past this scale of the data, H would leave float32's range if W's columns summed to 1. */
const EXTREME_SCALE = 1e24;

/** The least size of a penalised component, against the largest, that sets its unit. */
const SMALLEST = 1e-6;

export async function planStart(problem: ScaledProblem, settings: Settings): Promise<Start> {
  const { init, rank, seed, fixed } = settings;
  if (typeof init === 'string') {
    const factors: { W: Float32Array; H?: Float32Array } =
      init === 'nndsvd' ? await nndsvd(problem, settings) : { W: randomLines(problem, rank, seed) };
    const sums = columnSums(factors.W, rank);
    const size = balancedSum(problem, rank);
    const scales = { W: sums.map((total) => size / total), H: sums.map((total) => total / size) };
    const extreme = Math.max(problem.scale, 1 / problem.scale) > EXTREME_SCALE;
    // A quadratic penalty on an H that carried all of the data's size would dwarf the loss.
    const unit =
      powerOfTwo(extreme || termsOf(settings.objective).quadratic ? problem.scale ** -0.5 : 1) /
      size;
    return { factors, scales, units: unitsFrom('W', sums.fill(unit), problem), warmUp: SIDES };
  }

  const given: Partial<Pair<GivenFactor>> = {};
  for (const side of SIDES) {
    const factor = problem.given[side];
    if (factor) given[side] = withoutZeros(complete(factor, rank, seed), fixed[side]);
  }
  // The factor that is updated second keeps its size, so that one is balanced.
  const lead = given.W && (!given.H || fixed.H.includes(0)) ? 'W' : 'H';
  const size = balancedSum(problem, rank);
  // Brought to full size, a component that a penalty has killed would make the other's overflow.
  const least = isPenalized(settings.objective) ? SMALLEST * Math.max(...given[lead]!.sums) : 0;
  const leadUnits = given[lead]!.sums.map(
    (total) => powerOfTwo(Math.max(total, least) || 1) / size,
  );
  const units = unitsFrom(lead, leadUnits, problem);
  const factors: Start['factors'] = {};
  const pending: Start['scales'] = {};
  for (const side of SIDES) {
    if (!given[side]) continue;
    const { lines, sums } = given[side];
    const scales = units[side].map((unit) => 1 / unit);
    if (sums.some((total, r) => total * scales[r] > FLOAT32_MAX)) {
      throw new RangeError('init.W · init.H is too large against V for float32; scale it down.');
    }
    pending[side] = scales;
    factors[side] = lines;
  }
  return { factors, scales: pending, units, warmUp: SIDES.filter((side) => !factors[side]) };
}

export async function loadStart(
  engine: Engine,
  start: Start,
  params: StepParams,
  problem: ScaledProblem,
): Promise<void> {
  const { factors, scales, warmUp } = start;
  for (const side of SIDES)
    if (factors[side]) await engine.write(side, factors[side], scales[side]);
  for (const side of SIDES) {
    if (factors[side]) continue;
    await engine.project(side);
    if (!problem.loss.stressesSmallValues) continue;
    const lines = await engine.read(side);
    matchSums(lines, await engine.read(opposite(side)), problem.lineSums[side]);
    await engine.write(side, lines);
  }
  // A code for a fixed factor must pay its penalty at once: unpenalised, that of a dead component
  // starts many orders of magnitude too high.
  const due = (all: Pair<Float32Array>) =>
    pair((side) => all[side].map((linear, r) => linear * params.fixed[opposite(side)][r]));
  const plain: StepParams = { ...params, solver: 'mu', linear: due(params.linear) };
  if (params.quadratic) plain.quadratic = due(params.quadratic);
  for (const side of warmUp) await engine.step(side, plain);
}

/** Scales each line to explain its sum. Under a convex loss, a multiplicative step does as much. */
function matchSums(lines: Float32Array, other: Float32Array, lineSums: Float64Array): void {
  const rank = lines.length / lineSums.length;
  const sums = columnSums(other, rank);
  lineSums.forEach((lineSum, line) => {
    const own = lines.subarray(line * rank, (line + 1) * rank);
    const model = sum(sums.map((total, r) => total * own[r]));
    own.forEach(
      (value, r) => (own[r] = model > 0 ? (value * lineSum) / model : lineSum / sum(sums)),
    );
  });
}

/** The sum that a component has in W and in H when the two are alike and explain the data. */
function balancedSum({ dataSum }: ScaledProblem, rank: number): number {
  return powerOfTwo(Math.sqrt((dataSum || 1) / rank));
}

function unitsFrom(side: Side, units: Float64Array, { scale }: ScaledProblem): Pair<Float64Array> {
  const others = units.map((unit) => 1 / (unit * scale));
  return { [side]: units, [opposite(side)]: others } as Pair<Float64Array>;
}

function randomLines(problem: ScaledProblem, rank: number, seed: number): Float32Array {
  const random = createRandom(seed);
  const values = new Float32Array(problem.data.shape[0] * rank);
  for (let k = 0; k < values.length; k++) values[k] = random();
  if (!problem.loss.stressesSmallValues || problem.dataSum === 0) return values;
  // Such a loss takes many steps to bring rows of very different sizes to their levels.
  for (let k = 0; k < values.length; k++) values[k] *= problem.lineSums.W[Math.floor(k / rank)];
  return values;
}

/** A user's factor as lines × rank, and the sum of each component. */
interface GivenFactor {
  lines: Float32Array;
  sums: Float64Array;
}

function withoutZeros(factor: DenseMatrix & { scanned?: Scanned }, fixed: Uint8Array): GivenFactor {
  const { shape, scanned } = factor;
  if (scanned?.stats?.hasZero === false) return { lines: factor.values, sums: scanned.columnSums };
  const values = factor.values.slice();
  const sums = scanned?.columnSums ?? columnSums(values, shape[1]);
  const total = sum(sums);
  // No update moves a line that is all zeros, so zeros start at a floor.
  const floor = total > 0 ? Math.max((MIN_SHARE * total) / values.length, 2 ** -126) : 1;
  const raised = raise(values, fixed, floor);
  return { lines: values, sums: sums.map((own, r) => own + floor * raised[r]) };
}

/** Raises the zeros of the free components, and counts those of each. */
function raise(values: Float32Array, fixed: Uint8Array, floor: number): Uint32Array {
  const counts = new Uint32Array(fixed.length);
  for (let k = 0; k < values.length; k++) {
    if (values[k] !== 0 || fixed[k % fixed.length]) continue;
    values[k] = floor;
    counts[k % fixed.length]++;
  }
  return counts;
}
