import type { HostMatrix } from '../../matrix/input.js';
import { measure, type Measures } from '../../matrix/measure.js';
import { bytesPerValue } from '../../matrix/packed.js';
import { SparseMatrix } from '../../matrix/sparse.js';
import { roundUp, sum } from '../../util/numbers.js';
import type { EntryStats } from '../engine.js';
import { NO_ADDON } from './addon.js';
import { compileKernelsNow, PAGE, type Kernels } from './module.js';

/** The entries in a piece. */
const PIECE = 2 ** 14;
/** Fewer entries are not worth starting the kernel for. */
const FEW = 2 ** 12;
/** Where the record of ./assembly/scan.ts lies, and what follows it. */
const RECORD = 64;
const VALUES = 128;
/** A larger memory is not kept for the next scan. */
const KEPT_BYTES = 2 ** 22;

export interface Scanned extends Measures {
  stats?: EntryStats;
}

let kept: { memory: WebAssembly.Memory; kernels: Kernels } | undefined;

/** `measure`, by a kernel where there is one, which also takes the matrix's stats. */
export function scan(name: string, matrix: HostMatrix): Scanned {
  return scanByKernel(matrix, false) ?? measure(name, matrix);
}

/** The sums, of the squares if `squared`. Nothing if the matrix is small or has a faulty entry. */
export function scanByKernel(matrix: HostMatrix, squared: boolean): Scanned | undefined {
  const { shape, values } = matrix;
  const sparse = matrix instanceof SparseMatrix ? matrix : undefined;
  if (values.length < FEW || (sparse && sparse.pointers[shape[1]] !== sparse.nnz)) return undefined;
  const [lines, length] = sparse ? [shape[1], shape[0]] : shape;
  let bytes = VALUES + 4 * PIECE;
  const take = (size: number) => (bytes += roundUp(size, 16)) - roundUp(size, 16);
  const [indices, pointers, counts] = [PIECE, lines + 1, length].map((it) =>
    sparse ? take(4 * it) : 0,
  );
  const [lineSums, crossSums] = [take(8 * lines), take(8 * length)];
  const opened = open(bytes);
  if (!opened) return undefined;

  const { buffer } = opened.memory;
  const [words, floats] = [new Uint32Array(buffer), new Float32Array(buffer)];
  const fields = [VALUES, indices, pointers, length, lineSums, crossSums, counts, +squared];
  words.set([...fields, 0, 0, -1], RECORD / 4);
  if (sparse) words.set(sparse.pointers, pointers / 4);
  const indexList = new Int32Array(buffer, indices);
  for (let first = 0; first < values.length; first += PIECE) {
    const piece = values.subarray(first, first + PIECE);
    floats.fill(piece[0], VALUES / 4 + piece.length, VALUES / 4 + roundUp(piece.length, 4));
    floats.set(piece, VALUES / 4);
    if (sparse) indexList.set(sparse.indices.subarray(first, first + PIECE));
    opened.kernels.scanEntries(0, 0, RECORD, first, piece.length);
  }

  const [most, least, fractional, astray] = words.subarray(RECORD / 4 + 9);
  // From infinity's bits up lie NaN and the negative numbers.
  if (astray || most >= 0x7f800000) return undefined;
  const largest = floats[RECORD / 4 + 9];
  const along = new Float64Array(buffer, lineSums, lines).slice();
  const across = new Float64Array(buffer, crossSums, length).slice();
  const [rowSums, columnSums] = sparse ? [across, along] : [along, across];
  const stats = {
    of: matrix,
    hasZero: least === 0,
    valueSize: fractional ? 4 : bytesPerValue(Float32Array.of(largest)),
    rowCounts: sparse && words.slice(counts / 4, counts / 4 + length),
  };
  return { rowSums, columnSums, total: sum(columnSums), largest, stats };
}

/** The kernels on zeroed memory, unless they cannot run here. */
function open(bytes: number): typeof kept {
  if (kept && bytes <= kept.memory.buffer.byteLength) {
    new Uint8Array(kept.memory.buffer, 0, bytes).fill(0);
    return kept;
  }
  try {
    const pages = Math.ceil(Math.max(bytes, KEPT_BYTES) / PAGE);
    const memory = new WebAssembly.Memory({ initial: pages, maximum: pages });
    const imports = { env: { memory }, native: NO_ADDON };
    const { exports } = new WebAssembly.Instance(compileKernelsNow(), imports);
    const opened = { memory, kernels: exports as unknown as Kernels };
    if (bytes <= KEPT_BYTES) kept = opened;
    return opened;
  } catch {
    return undefined;
  }
}
