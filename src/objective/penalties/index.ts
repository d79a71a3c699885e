import type { Side } from '../../matrix/sides.js';
import { l1 } from './l1.js';
import { l2 } from './l2.js';

/** Each has two options, such as `l1W` and `l1H`, that give its weight on a factor. */
const PENALTIES = { l1, l2 };

export type PenaltyOption<S extends Side = Side> = `${keyof typeof PENALTIES}${S}`;

export const PENALTY_OPTIONS = Object.entries(PENALTIES).flatMap(([kind, penalty]) =>
  (['W', 'H'] as const).map((side) => {
    return { ...penalty, kind, side, option: (kind + side) as PenaltyOption };
  }),
);
