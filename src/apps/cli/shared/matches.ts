import type { ReferenceMatch } from '../../../analysis/reference.js';
import { describeMix } from '../../report/format.js';
import { rounded } from './results.js';

/** The columns that matches add to a table of components. Those of mixes are there if any has one. */
export function matchColumns(matches: readonly ReferenceMatch[] = []) {
  const width = matches.some(({ mix }) => mix) ? 4 : 2 * Math.min(matches.length, 1);
  const rows = matches.map(({ name, cosine, mix }) => [
    name,
    rounded(cosine),
    mix && describeMix(mix),
    mix && rounded(mix.cosine),
  ]);
  return {
    headings: ['match', 'cosine', 'mix', 'mix_cosine'].slice(0, width),
    cells: (r: number) => rows[r]?.slice(0, width) ?? [],
  };
}
