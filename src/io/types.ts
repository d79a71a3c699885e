import type { SparseMatrix } from '../matrix/sparse.js';
import type { DenseMatrix } from '../matrix/types.js';

/** A file's contents, gzipped or not, and the name that messages call it by. */
export interface MatrixFile {
  name: string;
  bytes: Uint8Array;
}

/** A file that is read a piece at a time, and so may be of any size. */
export interface SlicedFile {
  name: string;
  size: number;
  /** Fills `target` from `position` on. The range lies within the file. */
  read(target: Uint8Array, position: number): void;
}

export type MatrixFormat =
  | 'table'
  | 'matrix-market'
  | '10x'
  | 'npy'
  | 'npz'
  | 'mat'
  | 'xlsx'
  | 'parquet'
  | 'docword'
  | 'lda-c'
  | 'svmlight'
  | 'h5ad'
  | 'loom'
  | 'biom'
  | 'hdf5';

/** Facts about rows or columns, by heading: one text for each, which is empty if unknown. */
export type Annotations = Record<string, string[]>;

export interface ParsedMatrix<Matrix = DenseMatrix | SparseMatrix> {
  /** Missing cells are NaN. */
  matrix: Matrix;
  rowNames?: string[];
  columnNames?: string[];
  rowAnnotations?: Annotations;
  /** What the file says of each sample, such as its cell type or its label. */
  columnAnnotations?: Annotations;
  /** Of a cube: its picture's size, and whether the pixels, row by row, are rows (0) or columns (1). */
  pixelGrid?: { width: number; height: number; axis: 0 | 1 };
  format: MatrixFormat;
  /** The number of missing cells. */
  missing: number;
  /** One line that says what was read, and what was skipped or assumed on the way. */
  description: string;
}

/** What the parser of one format returns. `notes` end up in the description. */
export interface Reading extends Omit<ParsedMatrix, 'missing' | 'description'> {
  notes: string[];
  /** The file does not say how many rows there are: a list of names may add empty ones. */
  openEnded?: boolean;
  /** In an `outline`, the row of the file that each row is. */
  fileRows?: number[];
}
