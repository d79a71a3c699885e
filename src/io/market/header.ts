import {
  checkDenseShape,
  checkLimit,
  checkShape,
  LIMITS,
  type Shape,
} from '../../matrix/limits.js';
import { complexError, cutShort, plural, quote } from '../messages.js';
import type { Scanner } from './scanner.js';

export interface Header {
  shape: Shape;
  /** The number of entries that the file lists. */
  count: number;
  sparse: boolean;
  /** Entries have one index, not two. */
  vector: boolean;
  /** Entries have no value, and stand for 1. */
  pattern: boolean;
  /** The factor from an entry to its mirror image, or 0 if the file lists both triangles. */
  mirror: number;
}

const FIELDS = ['real', 'double', 'integer', 'unsigned-integer', 'pattern', 'complex'];
const MIRRORS = { general: 0, symmetric: 1, hermitian: 1, 'skew-symmetric': -1 };

function readBanner(scanner: Scanner): Omit<Header, 'shape' | 'count'> {
  scanner.nextLine(false);
  if (!/^%+MatrixMarket$/i.test(scanner.word())) {
    throw scanner.error('a Matrix Market file must begin with "%%MatrixMarket".');
  }
  const choose = <Word extends string>(words: readonly Word[]): Word => {
    const word = scanner.word().toLowerCase() as Word;
    if (words.includes(word)) return word;
    throw scanner.error(`expected one of ${words.join(', ')}; found ${quote(word)}.`);
  };
  const vector = choose(['matrix', 'vector']) === 'vector';
  const sparse = choose(['coordinate', 'array']) === 'coordinate';
  const field = choose(FIELDS);
  if (field === 'complex') throw complexError(`${scanner.name}, line ${scanner.line}: the file`);
  if (field === 'pattern' && !sparse) throw scanner.error('an array cannot be a pattern.');
  const mirror = MIRRORS[choose(Object.keys(MIRRORS) as (keyof typeof MIRRORS)[])];
  scanner.endLine();
  return { sparse, vector, pattern: field === 'pattern', mirror };
}

/**
 * Reads the banner and the size line. If the scanner has the `whole` file, it refuses sizes that
 * memory cannot hold or the file cannot live up to.
 */
export function readHeader(scanner: Scanner, whole = true): Header {
  const banner = readBanner(scanner);
  const { sparse, vector, mirror } = banner;
  if (!scanner.nextLine()) throw cutShort(scanner.name, 'it has no size line');
  const size = (what: string) => {
    const value = scanner.number(`number of ${what}`);
    if (Number.isInteger(value) && value >= 0) return value;
    throw scanner.error(`the number of ${what} should be a whole number, not ${value}.`);
  };
  const rows = size('rows');
  const columns = vector ? 1 : size('columns');
  const arrayCount = mirror ? (rows * (rows + mirror)) / 2 : rows * columns;
  const count = sparse ? size('entries') : arrayCount;
  scanner.endLine();

  const shape: Shape = [rows, columns];
  const subject = `${scanner.name}, line ${scanner.line}: the matrix`;
  checkShape(subject, shape);
  if (whole && sparse) checkLimit(subject, count, 'stored entries', LIMITS.sparseEntries);
  if (whole && !sparse) checkDenseShape(subject, shape);
  if (mirror && rows !== columns) {
    throw scanner.error(`a symmetric matrix must be square, not ${rows}×${columns}.`);
  }
  if (whole && 2 * count > scanner.remaining) {
    const claim = `line ${scanner.line} announces ${plural(count, 'entry', 'entries')}`;
    throw cutShort(scanner.name, `${claim}, but only ${plural(scanner.remaining, 'byte')} follow`);
  }
  return { ...banner, shape, count };
}
