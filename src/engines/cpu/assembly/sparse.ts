import { compare, widen } from './entries';
import { hasLane, LINES, Matrix, SEGMENT } from './records';
import { dotRows } from './row-products';
import { addRows } from './row-sums';
import { curvs, model, offsets, ratios } from './scratch';
import { get, mul, put, sumLanes } from './simd';
import { other } from './task';

/**
 * See `pass` in ./passes.ts. It adds to its results, which like `lines` have a row for each line.
 * `asWeights` takes the entries for weights m, with m·z in place of q and m in place of q/z.
 */
export function sparsePass(
  matrix: Matrix,
  panel: usize,
  lines: usize,
  neg: usize,
  curvature: usize,
  losses: usize,
  lanes: u32,
  asWeights: bool = false,
): void {
  const stride: usize = other.width * 4;
  const rows = other.rows;
  for (let lane: usize = 0; lane < LINES; lane++) {
    if (!hasLane(lanes, lane)) continue;
    const start = matrix.starts + (panel * LINES + lane) * 4;
    const end = load<usize>(start + matrix.gap, 4);
    const line = lane * stride;
    for (let first = load<usize>(start); first < end; first += SEGMENT) {
      const count = min(SEGMENT, end - first);
      const bytes = count * 4;
      const values = widen(matrix, first, count);
      findOffsets(matrix, first, bytes, stride);
      if (lines) dotRows(model, rows, stride, offsets, bytes, lines + line);
      if (asWeights) {
        for (let at: usize = 0; at < bytes; at += 16) {
          put(ratios + at, mul(get(values + at), get(model + at)));
          put(curvs + at, get(values + at));
        }
      } else if (lines) {
        const sum = compare(values, 16, 0, bytes, 16, neg, curvature, losses);
        if (losses) store<f64>(losses + lane * 8, load<f64>(losses + lane * 8) + sumLanes(sum));
      }
      if (!neg) continue;
      const weights = lines ? ratios : values;
      addRows(neg + line, curvature ? curvature + line : 0, rows, stride, bytes, weights);
    }
  }
}

function findOffsets(matrix: Matrix, first: usize, bytes: usize, stride: usize): void {
  const size = matrix.indexSize;
  let to = offsets;
  const end = to + bytes;
  // Read back, it stays in a register.
  put(to, i32x4.splat(<i32>stride));
  const strides = get(to);
  let from = matrix.indices + first * size;
  if (size == 2)
    for (; to < end; to += 16, from += 8) put(to, i32x4.mul(v128.load16x4_u(from), strides));
  else for (; to < end; to += 16, from += 16) put(to, i32x4.mul(get(from), strides));
}
