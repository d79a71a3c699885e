import { checkDenseShape } from '../../matrix/limits.js';
import { viewOf } from '../../util/bytes.js';
import { buildDense } from '../build.js';
import { complexError, cutShort, plural, quote } from '../messages.js';
import type { ParseOptions } from '../options.js';
import { latin1 } from '../text.js';
import type { MatrixFile, Reading } from '../types.js';
import { arrange } from './arrange.js';
import { elementsOf, type Elements } from './elements.js';

export interface NpyArray {
  name: string;
  /** NumPy's type code without the byte order, such as 'f8'; 'record' for a structured array. */
  type: string;
  littleEndian: boolean;
  fortranOrder: boolean;
  shape: number[];
  data: Uint8Array;
}

export const NPY_SIGNATURE = '\x93NUMPY';
export const MAX_HEADER_BYTES = 2 ** 20;

/** Reads the header of a .npy file, format version 1, 2 or 3. */
export function openNpy({ name, bytes }: MatrixFile): NpyArray {
  if (latin1(bytes.subarray(0, 6)) !== NPY_SIGNATURE) {
    throw new Error(`${name} is not a .npy file: it lacks NumPy's signature.`);
  }
  if (bytes.length < 12) throw cutShort(name, 'it ends inside its header');
  const version = bytes[6];
  if (version < 1 || version > 3) {
    throw new Error(`${name} is in .npy format version ${version}; 1, 2 and 3 can be read.`);
  }
  const view = viewOf(bytes);
  const end = version === 1 ? 10 + view.getUint16(8, true) : 12 + view.getUint32(8, true);
  if (end > bytes.length) throw cutShort(name, 'it ends inside its header');

  const header = latin1(bytes.subarray(10, Math.min(end, MAX_HEADER_BYTES))).replaceAll('"', "'");
  const type = /'descr'\s*:\s*(?:'([<>|=]?)([^']+)'|\[)/.exec(header);
  const order = /'fortran_order'\s*:\s*(True|False)/.exec(header);
  const sizes = /'shape'\s*:\s*\(([\d\s,L]*)\)/.exec(header);
  if (!type || !order || !sizes) throw cutShort(name, 'its header is not understood');
  return {
    name,
    type: type[2] ?? 'record',
    littleEndian: type[1] !== '>',
    fortranOrder: order[1] === 'True',
    shape: (sizes[1].match(/\d+/g) ?? []).map(Number),
    data: bytes.subarray(end),
  };
}

/** `bytes` is the size of all the array's data, of which `data` may be a part. */
export function npyElements(array: NpyArray, bytes = array.data.length): Elements {
  const { name, type, littleEndian, shape, data } = array;
  if (type[0] === 'c') throw complexError(name);
  const elements = elementsOf(data, type, littleEndian);
  if (!elements) {
    throw new Error(`${name} has dtype ${quote(type)}; convert it with astype('float32').`);
  }
  const count = shape.reduce((product, size) => product * size, 1);
  const length = Math.floor(bytes / Number(type.slice(1)));
  if (length < count) {
    const found = plural(length, 'value');
    throw cutShort(name, `it has ${found} of the ${count} that its header announces`);
  }
  if (length > count) {
    throw new Error(`${name} has more data than its header announces; save one array to a file.`);
  }
  return elements;
}

export function parseNpy(file: MatrixFile, options: ParseOptions): Reading {
  const array = openNpy(file);
  const arranged = arrange(file.name, array.shape, array.fortranOrder, options);
  checkDenseShape(file.name, arranged.shape);
  const matrix = buildDense(file.name, arranged, npyElements(array));
  return { matrix, format: 'npy', ...arranged.facts };
}
