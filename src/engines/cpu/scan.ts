import { measure } from '../../matrix/measure.js';
import { bytesPerValue } from '../../matrix/packed.js';
import { SparseMatrix } from '../../matrix/sparse.js';
import type { HostMatrix, Measures } from '../../matrix/types.js';
import { lacksRoomForWasm } from '../../util/machine.js';
import { roundUp, sum } from '../../util/numbers.js';
import type { EntryStats } from '../engine.js';
import { NO_ADDON } from './addon.js';
import { SCAN } from './binary.generated.js';
import { compileKernelsNow, PAGE, type Kernels } from './module.js';
import { readRecord, sizeOf, writeRecord } from './records.js';

/** The entries in a piece. */
const PIECE = 2 ** 14;
/** Fewer entries are not worth starting the kernel for. */
const FEW = 2 ** 12;
/** Where the record of ./assembly/scan.ts lies, and what follows it. */
const RECORD = 64;
const VALUES = RECORD + roundUp(sizeOf(SCAN), 64);
/** A larger memory is not kept for the next scan. */
const KEPT_BYTES = 2 ** 22;

export interface Scanned extends Measures {
  stats?: EntryStats;
}

let kept: { memory: WebAssembly.Memory; kernels: Kernels } | undefined;

/** `measure`, by a kernel where there is one, which also takes the matrix's stats. */
export function scan(name: string, matrix: HostMatrix, squared = false): Scanned {
  return scanByKernel(matrix, squared) ?? measure(name, matrix, squared);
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
  const places = { values: VALUES, indices, pointers, lineSums, crossSums, counts };
  writeRecord(buffer, RECORD, SCAN, { ...places, length, squared, least: -1 });
  if (sparse) words.set(sparse.pointers, pointers / 4);
  const indexList = new Int32Array(buffer, indices);
  for (let first = 0; first < values.length; first += PIECE) {
    const piece = values.subarray(first, first + PIECE);
    floats.fill(piece[0], VALUES / 4 + piece.length, VALUES / 4 + roundUp(piece.length, 4));
    floats.set(piece, VALUES / 4);
    if (sparse) indexList.set(sparse.indices.subarray(first, first + PIECE));
    opened.kernels.scanEntries(0, RECORD, first, piece.length);
  }

  const { most, least, fractional, astray } = readRecord(buffer, RECORD, SCAN);
  // From infinity's bits up lie NaN and the negative numbers.
  if (astray || most >= 0x7f800000) return undefined;
  const largest = new Float32Array(Uint32Array.of(most).buffer)[0];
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
  // The fit has more need of the room.
  if (lacksRoomForWasm()) return undefined;
  try {
    const pages = Math.ceil(Math.max(bytes, KEPT_BYTES) / PAGE);
    const memory = new WebAssembly.Memory({ initial: pages, maximum: pages });
    const imports = { env: { memory }, scratch: { base: 0 }, native: NO_ADDON };
    const { exports } = new WebAssembly.Instance(compileKernelsNow(), imports);
    const opened = { memory, kernels: exports as unknown as Kernels };
    if (bytes <= KEPT_BYTES) kept = opened;
    return opened;
  } catch {
    return undefined;
  }
}
