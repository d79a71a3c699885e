import type { SparseMatrix } from '../../matrix/sparse.js';

// How sparse lines of any lengths become one rectangle, which takes a fixed number of ops. Each
// line is cut into pieces of one width, and its last piece is padded with zeros. The pieces'
// results are then summed in rounds of gathers: the scatter ops are missing, quadratic or
// unordered on one backend or another.

/** The most results that one round sums into one. */
const MOST_SUMMED = 16;

/** A round's result k is the sum of the results before it at `sources[k · size …]`. */
export interface Round {
  size: number;
  sources: Int32Array;
}

/** Piece 0, and result 0 of each round, is all zeros: it is what padding points to. */
export interface Pieces {
  /** The line of each piece, counted from the block's first. */
  lines: Int32Array;
  /** pieces × width */
  indices: Int32Array;
  values: Float32Array;
  rounds: Round[];
  /** Where each line's total is, among the pieces followed by the results of every round. */
  totals: Int32Array;
}

/**
 * About a quarter of the mean line, so that little is padding. Narrower if padding alone would take
 * a line past a block's `room` for entries, and wider if a line would pass `most` pieces.
 */
export function pieceWidth({ nnz, shape, pointers }: SparseMatrix, most: number, room: number) {
  let width = 2 ** Math.min(Math.max(Math.round(Math.log2(nnz / shape[1] / 4)), 3), 8);
  const longest = pointers.subarray(1).reduce((max, end, k) => Math.max(max, end - pointers[k]), 0);
  while (width > 8 && longest < room && (Math.ceil(longest / width) + 1) * width > room) width /= 2;
  return Math.max(width, Math.ceil(longest / most));
}

const countPieces = (pointers: Int32Array, line: number, width: number) =>
  Math.ceil((pointers[line + 1] - pointers[line]) / width);

/** Ranges of lines, each with fewer than `most` pieces and lines, or else of one line. */
export function cutIntoBlocks({ pointers }: SparseMatrix, width: number, most: number) {
  const blocks = [{ first: 0, end: 0, pieces: 0 }];
  for (let line = 0; line + 1 < pointers.length; line++) {
    const pieces = countPieces(pointers, line, width);
    let block = blocks[blocks.length - 1];
    if (line > 0 && Math.max(block.pieces + pieces, line + 1 - block.first) >= most) {
      blocks.push((block = { first: line, end: line, pieces: 0 }));
    }
    block.end++;
    block.pieces += pieces;
  }
  return blocks;
}

/** The pieces of one block of `scale · matrix`, whose lines are its columns. */
export function cutIntoPieces(
  matrix: SparseMatrix,
  { first, end, pieces }: ReturnType<typeof cutIntoBlocks>[number],
  width: number,
  scale: number,
): Pieces {
  const { pointers } = matrix;
  const lines = new Int32Array(pieces + 1);
  const indices = new Int32Array(lines.length * width);
  const values = new Float32Array(lines.length * width);
  const spans: Span[] = [];
  for (let line = first, start = 1; line < end; line++) {
    const count = countPieces(pointers, line, width);
    for (let k = pointers[line], to = start * width; k < pointers[line + 1]; k++, to++) {
      indices[to] = matrix.indices[k];
      values[to] = matrix.values[k] * scale;
    }
    lines.fill(line - first, start, start + count);
    if (count > 0) spans.push({ place: line - first, start, count });
    start += count;
  }
  const totals = new Int32Array(end - first);
  const rounds = planRounds(spans, lines.length, Math.min(width, MOST_SUMMED), totals);
  return { lines, indices, values, rounds, totals };
}

/** The results, next to each other, that are still to be summed for the line at `place`. */
type Span = { place: number; start: number; count: number };

/** A line leaves the rounds once it has one result, whose position then goes into `totals`. */
function planRounds(spans: Span[], results: number, most: number, totals: Int32Array): Round[] {
  const rounds: Round[] = [];
  for (let offset = 0; ;) {
    for (const { place, start } of spans) totals[place] = offset + start;
    spans = spans.filter(({ count }) => count > 1);
    if (spans.length === 0) return rounds;
    const size = spans.reduce((size, { count }) => Math.max(size, Math.min(count, most)), 0);
    offset += results;
    results = spans.reduce((sum, { count }) => sum + Math.ceil(count / size), 1);
    const sources = new Int32Array(results * size);
    let next = 1;
    for (const span of spans) {
      for (let k = 0; k < span.count; k++) sources[next * size + k] = span.start + k;
      Object.assign(span, { start: next, count: Math.ceil(span.count / size) });
      next += span.count;
    }
    rounds.push({ size, sources });
  }
}
