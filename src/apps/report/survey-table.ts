import { lossOf, type Loss } from '../../objective/losses/index.js';
import { weakest } from '../../survey/recommend.js';
import type { Survey } from '../../survey/types.js';
import { formatNumber, formatScore } from './format.js';

/** The scores of each rank as text, for the report and the terminal. */
export function scoreTable(
  { ranks }: Survey,
  loss?: Loss,
): { headings: string[]; rows: string[][] } {
  const lowest = Math.min(...ranks.map(({ deviance }) => deviance));
  // One number of decimals for all, at which the lowest has four digits.
  const decimals = 3 - Math.floor(Math.log10(lowest));
  const amount = (value: number) =>
    decimals >= 0 && decimals <= 8 ? value.toFixed(decimals) : formatNumber(value, 4);
  return {
    headings: [
      'Rank',
      `Held-out ${lossOf(loss).words.score}`,
      'Above lowest',
      'Cophenetic',
      'Stability',
      'Weakest',
    ],
    rows: ranks.map((it) => [
      String(it.rank),
      amount(it.deviance),
      it.deviance === lowest
        ? '–'
        : `${amount(it.deviance - lowest)} ± ${amount(it.devianceError)}`,
      formatScore(it.cophenetic, 3),
      formatScore(it.stability),
      formatScore(weakest(it)),
    ]),
  };
}
