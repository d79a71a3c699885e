import { compare, widen } from './entries';
import { addColumns, multiply, multiplyRows } from './multiply';
import { BLOCK, hasGroup, LINES, Matrix, ROW } from './records';
import { curvs, model, ratios } from './scratch';
import { add, addWide, all, get, put, sub } from './simd';
import { other } from './task';

/** See `pass` in ./passes.ts. It adds to its results, and Z exists one block at a time. */
export function densePass(
  matrix: Matrix,
  panel: usize,
  lines: usize,
  neg: usize,
  curvature: usize,
  losses: usize,
  lanes: u32,
): void {
  const width: usize = other.width;
  const stride = width * 4;
  const length: usize = (other.lines + 3) & ~3;
  for (let first: usize = 0; first < length; first += BLOCK) {
    const count = min(BLOCK, length - first);
    const values = widen(matrix, (panel * other.count + first) * LINES, count * LINES);
    const rows = other.rows + first * stride;
    if (!lines) multiply(neg, neg, rows, stride, values, width, count, lanes);
    for (let group: usize = 0; lines && group < ROW; group += 32) {
      if (!hasGroup(lanes, group)) continue;
      multiplyRows(model, rows, stride, lines + group, count, other.rank);
      for (let half: usize = 0; half < 32; half += 16) {
        const at = group + half;
        const sum = compare(values + at, ROW, half, count * 32, 32, neg, curvature, losses);
        if (losses) addWide(losses + at * 2, sum);
        if (!losses || !other.method.byResiduals) continue;
        let excess = all(0);
        for (let k: usize = 0; k < count; k++) {
          const entry = k * 32 + half;
          excess = add(excess, sub(get(model + entry), get(values + k * ROW + at)));
          if (curvature) put(ratios + entry, sub(get(ratios + entry), all(1)));
        }
        addWide(losses + at * 2, excess);
      }
      if (neg) addColumns(neg + group, rows, stride, ratios, width, count);
      if (curvature) {
        addColumns(curvature + group, other.squares + first * stride, stride, curvs, width, count);
      }
    }
  }
}
