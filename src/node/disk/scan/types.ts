import type { Reading } from '../../../io/types.js';
import type { Source } from '../write-blocks.js';

/** An open file, of which little has been read. Its entries may be NaN, and are otherwise valid. */
export interface Scan extends Source {
  /** Whether `count` includes the zeros. */
  dense: boolean;
  /** The file's size, if a reader into memory must hold all of it. */
  wholeBytes?: number;
  /** Reads the names, and gives them with an `outline` of the matrix. */
  label(): Reading | Promise<Reading>;
}

export type UseScan<T> = (scan: Scan) => Promise<T>;
