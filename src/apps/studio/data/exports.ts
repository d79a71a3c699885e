import { matrixCsv, numbered } from '../../../io/write/csv.js';
import type { DenseMatrix } from '../../../matrix/types.js';
import { encodeModel, type SavedModel } from '../../../model/format.js';

/** A factor as the command line writes it. `names` are those of its features or samples. */
export function factorFile(side: 'W' | 'H', matrix: DenseMatrix, names?: string[]): Blob {
  const [rows, columns] = matrix.shape;
  const rowNames =
    side === 'W' ? (names ?? numbered('feature', rows)) : numbered('component', rows);
  const columnNames =
    side === 'H' ? (names ?? numbered('sample', columns)) : numbered('component', columns);
  const bytes = matrixCsv({ matrix, corner: '', rowNames, columnNames });
  return new Blob([bytes as BlobPart], { type: 'text/csv' });
}

export const modelFile = (model: SavedModel): Blob => new Blob([encodeModel(model)]);
