import { isPenalized, penaltiesOn } from '../objective/objective.js';
import { opposite, pair, SIDES, type Pair, type Side } from '../matrix/sides.js';
import { isOnDisk } from '../matrix/storage.js';
import type { AnyMatrix } from '../matrix/types.js';
import { columnSums, sum } from '../util/numbers.js';
import { diagnose, type Diagnostic } from '../util/warn.js';
import type { Settings } from './options.js';
import type { ScaledProblem } from './scaled-problem.js';
import { freeSides } from './step-params.js';
import type { Factorization } from './types.js';

const DEAD_SHARE = 1e-6;

/** A warning if `option` takes for counts what are not. */
export function unlessCounts(V: AnyMatrix, option: string, advice = 'Give counts.'): Diagnostic[] {
  if (isOnDisk(V) || !V.values.some((value) => value % 1 > 0)) return [];
  const text =
    ' weighs the evidence as if the data were counts, but not all of it is whole numbers. ';
  return [diagnose('not-counts', {}, { option }, text + advice)];
}

/** What the user should know before the fit runs. */
export function setupWarnings(settings: Settings, { dataSum, data }: ScaledProblem): Diagnostic[] {
  const { dispersion, weights } = settings;
  const warnings = dispersion === undefined || weights ? [] : unlessCounts(data, 'loss');
  if (dataSum === 0) {
    const text = 'Every entry of V is zero or missing (in float32, values under 1e-45 are zero).';
    warnings.push(diagnose('empty-data', {}, text));
  }
  for (const side of SIDES) {
    const other = opposite(side);
    const canRescale = settings.fixed.W.some((fixed, r) => !fixed && !settings.fixed.H[r]);
    const [penalty] = penaltiesOn(settings.objective, side);
    if (penalty && !isPenalized(settings.objective, other) && canRescale) {
      warnings.push(
        diagnose(
          'one-sided-penalty',
          { penalized: side },
          { option: penalty.option },
          ' is set without ',
          { option: penalty.kind + other },
          `, so ${side} will shrink and ${other} grow without bound until the penalty has no ` +
            'effect. Set both.',
        ),
      );
    }
  }
  return warnings;
}

type Ending = Pick<Factorization, 'deadComponents' | 'stopReason'> & { isInDoubt?: boolean };

/** What the user should know about how the fit ended. */
export function endWarnings(
  settings: Settings,
  { dataSum }: ScaledProblem,
  { deadComponents: components, stopReason, isInDoubt }: Ending,
): Diagnostic[] {
  const { rank, tolerance, maxIterations } = settings;
  const warnings: Diagnostic[] = [];
  // With a factor fixed, a component that the data does not use is a finding and no fault.
  if (components.length > 0 && dataSum > 0 && freeSides(settings).length === 2) {
    warnings.push(
      diagnose(
        'dead-components',
        { components },
        `${components.length} of ${rank} components died and explain nothing: `,
        { kind: 'component', list: components },
        `. Lower the ${isPenalized(settings.objective) ? 'penalties or the ' : ''}rank.`,
      ),
    );
  }
  if (isInDoubt) {
    warnings.push(
      diagnose(
        'rounding-limit',
        {},
        "The fit stopped where float32's rounding hides its gains, as the cost is tiny against " +
          'the data. It may still fall: set ',
        { option: 'tolerance' },
        ' to 0 and raise ',
        { option: 'maxIterations' },
        ' to go on.',
      ),
    );
  }
  if (stopReason === 'maxIterations' && tolerance > 0 && maxIterations > 0) {
    warnings.push(
      diagnose(
        'not-converged',
        { maxIterations },
        'The fit reached its limit of iterations before it converged. Raise ',
        { option: 'maxIterations' },
        '.',
      ),
    );
  }
  return warnings;
}

/** The components under `share` of WH. Given the sums of V's lines, a few huge ones do not count. */
export function findDeadComponents(
  { W, H }: Pair<ArrayLike<number>>,
  lineSums?: Pair<Float64Array>,
  share = DEAD_SHARE,
): number[] {
  const sizes = Array.from(W, (total, r) => total * H[r]);
  const under = (total: number) => sizes.flatMap((size, r) => (size > share * total ? [] : [r]));
  const total = sum(sizes);
  const small = under(total);
  if (small.length === 0 || !lineSums) return small;
  return under(Math.min(total, ...SIDES.map((side) => sum(capped(lineSums[side])))));
}

/**
 * Those of `components` that also explain under `share` of the average line of each side. Under
 * a loss that `stressesSmallValues` a faint line counts too, so a small component may be a vital one.
 */
export function idleInFaintLines(
  components: number[],
  lines: Pair<Float32Array>,
  { lineSums }: ScaledProblem,
  share = DEAD_SHARE,
): number[] {
  const rank = lines.W.length / lineSums.W.length;
  const sums = pair((side) => columnSums(lines[side], rank));
  const meanShare = (side: Side, r: number) =>
    (sum(lineSums[side].map((lineSum, line) => lineSum && lines[side][line * rank + r] / lineSum)) *
      sums[opposite(side)][r]) /
    lineSums[side].length;
  return components.filter((r) => SIDES.every((side) => meanShare(side, r) <= share));
}

/** The lines' sums, with none far above the median of those that have any. */
export function capped(lineSums: Float64Array): Float64Array {
  const sorted = lineSums.filter((lineSum) => lineSum > 0).sort();
  const cap = 10 * (sorted[(sorted.length - 1) >> 1] ?? 0);
  return lineSums.map((lineSum) => Math.min(lineSum, cap));
}
