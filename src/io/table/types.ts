import type { Annotations } from '../types.js';
import type { Place } from './survey.js';

/** Where a table's numbers and names are. */
export interface Layout {
  body: Place[];
  /** Which cells of each body row are entries. */
  columns: number[];
  /** The line of the header, or else of the first row. */
  topLine: number;
  rowNames?: string[];
  rowAnnotations?: Annotations;
  /** The heading of every column, whether or not it holds entries. */
  header?: string[];
  /** The cells of the rows that hold a fact about each column. */
  facts: string[][];
  notes: string[];
}
