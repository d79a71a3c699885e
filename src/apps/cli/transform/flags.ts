import type { Absent } from '../../../analysis/align.js';
import type { DataFlags } from '../shared/data-flags.js';

export interface TransformFlags extends DataFlags {
  model: string;
  absent: Absent;
  byPosition?: boolean;
}
