// Changes to a source's entries on their way to the blocks.
import type { SparseMatrix } from '../../matrix/sparse.js';
import type { Entries } from './sorter.js';
import { ranges, transposedEntries, type Source, type Unordered } from './write-blocks.js';

/** The source with `change` made to each list of its values. */
export function changeValues(source: Source, change: (values: Float32Array) => void): Source {
  const { entries } = source;
  if (typeof entries !== 'function') {
    const take = async (start: number, end: number) => {
      const lines = await entries.take(start, end);
      change(lines.values);
      return lines;
    };
    return { ...source, entries: { ...entries, take } };
  }
  return {
    ...source,
    async *entries(size) {
      for await (const batch of entries(size)) {
        change(batch.values.subarray(0, batch.count));
        yield batch;
      }
    },
  };
}

/** The source with only some rows and columns, in ascending order. By default, all the columns. */
export function keepLines(
  source: Source,
  rows: readonly number[],
  columns?: readonly number[],
): Source {
  const shape = [rows.length, columns?.length ?? source.shape[1]] as const;
  if (shape.join() === source.shape.join()) return source;
  const [toRow, toColumn] = [rows, columns].map((kept, axis) => {
    const places = new Int32Array(source.shape[axis]).map((_, line) => (kept ? -1 : line));
    kept?.forEach((line, place) => (places[line] = place));
    return places;
  });
  return {
    ...source,
    shape,
    async *entries(size) {
      for await (const batch of unordered(source)(size)) {
        const { lines, indices, values } = batch;
        let count = 0;
        for (let k = 0; k < batch.count; k++) {
          if (toRow[indices[k]] < 0 || toColumn[lines[k]] < 0) continue;
          lines[count] = toColumn[lines[k]];
          indices[count] = toRow[indices[k]];
          values[count++] = values[k];
        }
        yield { ...batch, count };
      }
    },
  };
}

/** The entries of columns that begin at `first`. */
export function byColumns(columns: SparseMatrix, first: number): Entries {
  const entries = transposedEntries(columns, first);
  return { ...entries, lines: entries.indices, indices: entries.lines };
}

function unordered({ shape, entries }: Source): Unordered {
  if (typeof entries === 'function') return entries;
  const { axis, before, take } = entries;
  return async function* (size) {
    for (const [start, end] of ranges(before, shape[axis], size)) {
      yield (axis ? byColumns : transposedEntries)(await take(start, end), start);
    }
  };
}
