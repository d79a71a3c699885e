import { checkDenseShape, checkLimit, checkShape, LIMITS } from '../../matrix/limits.js';
import { SparseMatrix } from '../../matrix/sparse.js';
import type { DenseMatrix } from '../../matrix/types.js';
import { viewOf } from '../../util/bytes.js';
import { buildDense, buildSparse } from '../build.js';
import { checkUnpackedSize, inflate, nativeInflater } from '../inflate.js';
import { complexError, cutShort } from '../messages.js';
import type { ParseOptions } from '../options.js';
import { latin1 } from '../text.js';
import type { MatrixFile, Reading } from '../types.js';
import { arrange, type Arrangement } from './arrange.js';
import { toArray } from './elements.js';
import { COMPRESSED, ElementReader, MATRIX, type MatElement } from './mat-elements.js';
import { chooseVariable, type Variable } from './variables.js';

const FILE_HEADER_BYTES = 128;
/** More than an array's flags, dimensions and name take. */
const ARRAY_HEADER_BYTES = 4096;
const CLASS = { sparse: 5, lastNumeric: 15, opaque: 17 };
const FLAG = { logical: 0x200, complex: 0x800 };
const UINT8 = 2;
const RESAVE = "save it again with save(file, variable, '-v7')";

interface ArrayHeader extends Variable {
  flags: number;
  sparse: boolean;
}

/** One variable of a MATLAB level 5 file, as written by save -v6 and -v7. */
export async function parseMat(file: MatrixFile, options: ParseOptions): Promise<Reading> {
  const little = isLittleEndian(file);
  const open = async ({ type, data }: MatElement, enough?: number, expected?: number) => {
    if (type === MATRIX) return { reader: new ElementReader(file.name, data, little), size: 0 };
    if (type !== COMPRESSED) throw cutShort(file.name, `it has an element of type ${type}`);
    const packed = { name: file.name, bytes: data };
    const bytes = await inflate(packed, nativeInflater('deflate'), { enough, expected });
    if (bytes.length < 8) throw cutShort(file.name, 'it has an empty variable');
    const size = 8 + viewOf(bytes).getUint32(4, little);
    return { reader: new ElementReader(file.name, bytes.subarray(8), little), size };
  };

  const variables = [];
  const top = new ElementReader(file.name, file.bytes.subarray(FILE_HEADER_BYTES), little);
  while (!top.done) {
    const element = top.next();
    const { reader, size } = await open(element, ARRAY_HEADER_BYTES);
    const header = readArrayHeader(reader);
    // MATLAB keeps the innards of objects in an array without a name.
    if (header.name) variables.push({ ...header, element, size });
  }

  const chosen = chooseVariable(file.name, variables, options.variable);
  const subject = `${file.name} (${chosen.name})`;
  if (chosen.flags & FLAG.complex) throw complexError(subject);
  const arranged = arrange(subject, chosen.shape, true, options);
  if (chosen.sparse) checkShape(subject, chosen.shape);
  else checkDenseShape(subject, arranged.shape);
  checkUnpackedSize(subject, chosen.element.data.length, chosen.size);
  const { reader } = await open(chosen.element, Infinity, chosen.size);
  const notes = [`variable ${chosen.name}`, ...arranged.facts.notes];
  return { matrix: readArray(subject, reader, arranged), format: 'mat', ...arranged.facts, notes };
}

function isLittleEndian({ name, bytes }: MatrixFile): boolean {
  const header = latin1(bytes.subarray(0, FILE_HEADER_BYTES));
  const ending = header.slice(124);
  if (ending === '\0\x01IM' || ending === '\x01\0MI') return ending.endsWith('IM');
  if (ending === '\0\x02IM' || ending === '\x02\0MI') {
    throw cutShort(name, 'no HDF5 data follows its MATLAB v7.3 header');
  }
  if (header.startsWith('MATLAB')) throw cutShort(name, 'its header is incomplete');
  throw new Error(`${name} is not a MATLAB v5 file; if it is v4 or Octave text, ${RESAVE}.`);
}

function readArrayHeader(reader: ElementReader): ArrayHeader {
  const [flags = 0] = toArray(reader.numbers(), 1);
  const kind = flags & 0xff;
  return {
    flags,
    shape: kind === CLASS.opaque ? [] : [...toArray(reader.numbers(), 64)],
    name: latin1(reader.next().data.subarray(0, ARRAY_HEADER_BYTES)),
    numeric: kind >= CLASS.sparse && kind <= CLASS.lastNumeric,
    sparse: kind === CLASS.sparse,
  };
}

function readArray(
  name: string,
  reader: ElementReader,
  arranged: Arrangement,
): DenseMatrix | SparseMatrix {
  const { shape, sparse, flags } = readArrayHeader(reader);
  if (!sparse) return buildDense(name, arranged, reader.numbers());
  checkShape(name, shape);
  const rows = reader.numbers();
  const pointers = toArray(reader.numbers(), shape[1] + 1);
  // The row and value lists may have spare room after the last entry.
  const count = pointers.at(-1) || 0;
  checkLimit(name, count, 'stored entries', LIMITS.sparseEntries);
  const { type, data } = reader.next();
  // MATLAB tags logical values as doubles, yet writes one byte for each.
  const bytewise = flags & FLAG.logical && data.length <= rows.length;
  const values = toArray(reader.numbers({ type: bytewise ? UINT8 : type, data }), count);
  const indices = toArray(rows, count);
  return buildSparse(name, () => SparseMatrix.fromCSC({ shape, pointers, indices, values }));
}
