import type { ParseOptions } from '../options.js';
import type { MatrixFile, Reading } from '../types.js';
import { openNpy, parseNpy } from './npy.js';
import { readScipySparse } from './scipy-sparse.js';
import { chooseVariable } from './variables.js';
import { listZip, unzip } from './zip.js';

const SPARSE_PARTS = 'format shape data indptr indices row col coords offsets'.split(' ');

/** A sparse matrix from scipy.sparse.save_npz, or one of the arrays from numpy.savez. */
export function parseNpz(file: MatrixFile, options: ParseOptions): Reading {
  const { variable } = options;
  const members = listZip(file);
  if (members.some(({ name }) => name.startsWith('xl/') || name === 'content.xml')) {
    throw new Error(`${file.name} is a workbook, but not .xlsx; save it as .xlsx or CSV.`);
  }
  if (!members.every(({ name }) => name.endsWith('.npy'))) {
    throw new Error(`${file.name} is a zip archive, but not a .npz file; unpack it first.`);
  }
  const variables = Object.entries(unzip(file, members)).map(([path, bytes]) => {
    const name = path.slice(0, -'.npy'.length);
    const member = { name: `${file.name} (${name})`, bytes };
    const array = openNpy(member);
    return { name, member, array, shape: array.shape, numeric: /^[biufc]\d/.test(array.type) };
  });
  const arrays = new Map(variables.map(({ name, array }) => [name, array]));
  // Even with a part missing, a sparse matrix's lists must not be taken for dense arrays.
  if (variable === undefined && SPARSE_PARTS.filter((part) => arrays.has(part)).length >= 3) {
    return { matrix: readScipySparse(file.name, arrays), format: 'npz', notes: [] };
  }
  const { name, member } = chooseVariable(file.name, variables, variable);
  const { notes, ...reading } = parseNpy(member, options);
  return { ...reading, format: 'npz', notes: [`variable ${name}`, ...notes] };
}
