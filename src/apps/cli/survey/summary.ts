import type { Loss } from '../../../objective/losses/index.js';
import { remarkOf } from '../../report/format.js';
import { scoreTable } from '../../report/survey-table.js';
import { bySide, type BySide } from '../../../survey/influence.js';
import type { Survey } from '../../../survey/types.js';
import { pick } from '../shared/flag-values.js';

const SCORES = [
  'rank',
  'deviance',
  'devianceError',
  'foldDeviances',
  'cophenetic',
  'stability',
  'componentStability',
  'matches',
  'restartCosts',
  'bestSeed',
] as const;

/** The names of the samples and features that stand out. */
function nameOutliers({ outliers }: Survey, names: BySide<string[]>) {
  return bySide((side) => outliers[side].map((line) => names[side][line]));
}

/** A survey without what grows with the matrix, which is in the CSV files. */
export function surveyJson(survey: Survey, names: BySide<string[]>) {
  const { ranks, recommended, diagnostics, batchFactors, ...rest } = survey;
  return {
    recommended: recommended.rank,
    ...rest,
    batches: batchFactors?.batches,
    outliers: nameOutliers(survey, names),
    diagnostics: diagnostics.map((diagnostic) => pick(diagnostic, ['code', 'details'])),
    ranks: ranks.map((summary) => pick(summary, SCORES)),
  };
}

/** The scores in aligned columns, and the recommendation. */
export function surveyText(survey: Survey, names: BySide<string[]>, loss?: Loss): string {
  const { headings, rows } = scoreTable(survey, loss);
  const table = [headings, ...rows];
  const widths = headings.map((_, k) => Math.max(...table.map((row) => row[k].length)));
  const lines = table.map((row) => row.map((cell, k) => cell.padStart(widths[k])).join('  '));
  const outliers = Object.entries(nameOutliers(survey, names))
    .filter(([, list]) => list.length > 0)
    .map(([side, list]) => `Outlying ${side}: ${list.join(', ')}`);
  const matches =
    survey.recommended.matches?.map((it, r) => `Component ${r + 1}: ${remarkOf(it)}`) ?? [];
  const verdict = [
    `Recommended rank: ${survey.recommended.rank}`,
    survey.reason,
    ...matches,
    ...outliers,
  ];
  return [...lines, '', ...verdict, ''].join('\n');
}
