import type { Group } from 'h5wasm';
import type { ParseOptions } from '../options.js';
import type { MatrixFormat, Reading } from '../types.js';
import type { Lines } from './lines.js';

export type Labels = Pick<
  Reading,
  'rowNames' | 'columnNames' | 'rowAnnotations' | 'columnAnnotations'
>;

/** One of the matrices in a file. */
export interface Stored {
  /** What the option `variable` calls it. */
  variable: string;
  /** Its place in the file, which `variable` may give too. */
  path: string;
  /** `name` is for messages. */
  lines(name: string, options: ParseOptions): Lines;
  labels(): Labels;
}

export interface Contents {
  format: MatrixFormat;
  matrices: Stored[];
  /** The variable to read unless another is asked for. Without one, the user chooses. */
  usual?: string;
  note?: string;
}

/** Gives undefined for a file that is laid out in another way. */
export type Convention = (root: Group) => Contents | undefined;
