import { PANEL } from '../../matrix/packed.js';
import { SparseMatrix } from '../../matrix/sparse.js';
import { bytesOf } from '../../util/bytes.js';
import { readFully, type ScratchFile } from './scratch.js';

/** The line within its panel takes the low bits of an entry's key, and its index the rest. */
const PANEL_BITS = Math.log2(PANEL);
const ENTRY_BYTES = 8;

/** Entries that lie together in the file, in order of their panels. */
interface SortedRun {
  offset: number;
  /** The first entry of each panel. */
  starts: Uint32Array;
}

/** Entries in any order. The lists may be longer than `count`. */
export interface Entries {
  count: number;
  lines: Int32Array;
  indices: Int32Array;
  values: Float32Array;
}

/** Takes entries in any order, and gives them back line by line. They wait in a file. */
export class Sorter {
  private readonly runs: SortedRun[] = [];
  private readonly counts: Float64Array;
  private buffer = new Int32Array();

  constructor(
    private readonly file: ScratchFile,
    lines: number,
    private readonly length: number,
  ) {
    this.counts = new Float64Array(lines);
  }

  async add({ count, lines, indices, values }: Entries): Promise<void> {
    const { counts } = this;
    const starts = new Uint32Array(Math.ceil(counts.length / PANEL) + 1);
    for (let k = 0; k < count; k++) {
      counts[lines[k]]++;
      starts[(lines[k] >> PANEL_BITS) + 1]++;
    }
    for (let panel = 1; panel < starts.length; panel++) starts[panel] += starts[panel - 1];
    const [next, pairs, bits] = [starts.slice(), this.room(count), bitsOf(values)];
    for (let k = 0; k < count; k++) {
      const to = 2 * next[lines[k] >> PANEL_BITS]++;
      pairs[to] = (indices[k] << PANEL_BITS) | (lines[k] & (PANEL - 1));
      pairs[to + 1] = bits[k];
    }
    this.runs.push({ offset: await this.file.append(bytesOf(pairs)), starts });
  }

  /** The number of entries before each line, and then in all. */
  pointers(): Float64Array {
    const pointers = new Float64Array(this.counts.length + 1);
    this.counts.forEach((count, line) => (pointers[line + 1] = pointers[line] + count));
    return pointers;
  }

  /** Lines `start`, which begins a panel, up to `end`. Each has its entries as they were added. */
  async take(start: number, end: number): Promise<SparseMatrix> {
    const pointers = new Int32Array(end - start + 1);
    for (let k = 0; k < end - start; k++) pointers[k + 1] = pointers[k] + this.counts[start + k];
    const next = pointers.slice();
    const indices = new Int32Array(pointers[end - start]);
    const values = new Float32Array(indices.length);
    const all = this.room(indices.length);
    let used = 0;
    const pieces = this.runs.map(async ({ offset, starts }) => {
      const own = starts.subarray(start / PANEL, Math.ceil(end / PANEL) + 1);
      const pairs = all.subarray(used, (used += 2 * (own.at(-1)! - own[0])));
      if (await readFully(this.file.handle, bytesOf(pairs), offset + ENTRY_BYTES * own[0])) {
        return { own, pairs };
      }
      throw new Error('A scratch file was cut short while it was in use.');
    });
    for (const { own, pairs } of await Promise.all(pieces)) {
      scatter(pairs, own, next, indices, bitsOf(values));
    }
    return new SparseMatrix([this.length, end - start], pointers, indices, values);
  }

  private room(entries: number): Int32Array {
    if (this.buffer.length < 2 * entries) this.buffer = new Int32Array(Math.ceil(2.2 * entries));
    return this.buffer.subarray(0, 2 * entries);
  }
}

const bitsOf = ({ buffer, byteOffset, length }: Float32Array) =>
  new Int32Array(buffer, byteOffset, length);

function scatter(
  pairs: Int32Array,
  starts: Uint32Array,
  next: Int32Array,
  indices: Int32Array,
  bits: Int32Array,
): void {
  for (let panel = 0, k = 0; panel + 1 < starts.length; panel++) {
    for (const end = 2 * (starts[panel + 1] - starts[0]); k < end; k += 2) {
      const to = next[panel * PANEL + (pairs[k] & (PANEL - 1))]++;
      indices[to] = pairs[k] >> PANEL_BITS;
      bits[to] = pairs[k + 1];
    }
  }
}
