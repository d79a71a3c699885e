import type { ReferenceMatch } from '../../../analysis/reference.js';
import { describeMix } from '../../report/format.js';
import { rounded } from './results.js';

export const MATCH_HEADINGS = ['match', 'cosine', 'mix', 'mix_cosine'];

export const matchCells = ({ name, cosine, mix }: ReferenceMatch) => [
  ...[name, rounded(cosine)],
  ...[mix && describeMix(mix), mix && rounded(mix.cosine)],
];
