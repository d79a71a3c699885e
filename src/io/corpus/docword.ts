import { isStorable } from '../../matrix/entries.js';
import { checkLimit, checkShape, LIMITS } from '../../matrix/limits.js';
import { SparseMatrix } from '../../matrix/sparse.js';
import { buildSparse } from '../build.js';
import { readIndex, Scanner } from '../market/scanner.js';
import { cutShort, plural, unstorable } from '../messages.js';
import { withoutMark } from '../text.js';
import type { MatrixFile, Reading } from '../types.js';

/** Three lines of one number, and then one of three. */
export const DOCWORD = /^\s*(\d+[ \t]*[\r\n]\s*){3}\d+[ \t]+\d+[ \t]+\d/;

/** UCI's bag of words: the numbers of documents, words and entries, then "document word count". */
export function parseDocword({ name, bytes }: MatrixFile): Reading {
  const text = withoutMark(bytes);
  const scanner = new Scanner(name, text);
  const [documents, words, count] = ['documents', 'words', 'entries'].map((what) => {
    scanner.nextLine();
    return scanner.number(`number of ${what}`);
  });
  const shape = [words, documents];
  checkShape(name, shape);
  checkLimit(name, count, 'stored entries', LIMITS.sparseEntries);
  const capacity = Math.min(count, scanner.remaining);
  const [rows, columns] = [new Int32Array(capacity), new Int32Array(capacity)];
  const values = new Float32Array(capacity);
  let stored = 0;
  for (; scanner.nextLine(); stored++) {
    if (stored === count)
      throw scanner.error(`there are more entries than the ${count} announced.`);
    columns[stored] = readIndex(scanner, 'document', documents);
    rows[stored] = readIndex(scanner, 'word', words);
    const value: number = scanner.number('count');
    if (!isStorable(value)) throw scanner.error(unstorable(value));
    values[stored] = value;
    scanner.endLine();
  }
  const notes = ['words × documents'];
  if (stored < count) {
    const shortfall = `it has ${stored} of the ${plural(count, 'entry', 'entries')} announced`;
    // Some writers miscount. A file that was cut lacks its last document or its last line end.
    if (columns[stored - 1] < documents - 1 || text.at(-1)! > 13) throw cutShort(name, shortfall);
    notes.push(`${shortfall}, so its last document may be incomplete`);
  }
  const matrix = buildSparse(name, () =>
    SparseMatrix.fromTriplets({
      shape,
      rows: rows.subarray(0, stored),
      columns: columns.subarray(0, stored),
      values: values.subarray(0, stored),
    }),
  );
  return { matrix, format: 'docword', notes };
}
