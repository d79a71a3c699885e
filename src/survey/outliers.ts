import { range, sum } from '../util/numbers.js';
import { diagnose, type Diagnostic } from '../util/warn.js';
import { transposeDense } from '../matrix/dense.js';
import { bySide, SIDES } from './influence.js';
import type { Prediction } from './prediction.js';
import type { RankSummary, Survey } from './types.js';

/** A line stands out if its deviance is this many times the most that it may count. */
const EXCESS = 2;
/** A line owns a component if it holds this share of it. */
const OWNED = 0.8;
/** Among fewer lines, or fewer than three for a component, owning one is nothing odd. */
const FEWEST_LINES = 10;

/** The samples and features that stand out at one rank, and a warning that names them. */
export function findOutliers(
  { rank, W, H }: RankSummary,
  excess: Prediction['excess'],
): { outliers: Survey['outliers']; warnings: Diagnostic[] } {
  const factors = { samples: H, features: transposeDense(W) };
  const owners = bySide((side) => {
    const { values, shape } = factors[side];
    const length = shape[1];
    if (length < Math.max(FEWEST_LINES, 3 * rank)) return [];
    return Array.from({ length: rank }, (_, r) => {
      const row = values.subarray(r * length, (r + 1) * length);
      const least = OWNED * sum(row);
      return row.findIndex((value) => value > least);
    });
  });
  const outliers = bySide((side) =>
    [...excess[side].keys()].filter((i) => excess[side][i] > EXCESS || owners[side].includes(i)),
  );
  const named = SIDES.filter((side) => outliers[side].length > 0);
  if (named.length === 0) return { outliers, warnings: [] };

  const components = range(0, rank).filter((r) => SIDES.some((side) => owners[side][r] >= 0));
  const parts = named.flatMap((side, k) => {
    const kind = side === 'samples' ? 'sample' : 'feature';
    const list = outliers[side];
    return [`${k > 0 ? ' and ' : ''}${list.length > 1 ? side : kind} `, { kind, list } as const];
  });
  const rest = rank - components.length;
  const cost =
    `They hold ${components.length} of the ${rank} components, ` +
    `so the rest of the data may need only ${rest}. `;
  const warning = diagnose(
    'survey-outliers',
    { rank, ...outliers, components },
    `Outliers at rank ${rank}, whose weight in the scores is capped: `,
    ...parts,
    `. ${rest > 0 && rest < rank ? cost : ''}`,
    'Check them, and survey again without those that do not belong.',
  );
  return { outliers, warnings: [warning] };
}
