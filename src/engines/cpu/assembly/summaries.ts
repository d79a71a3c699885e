import { TINY } from '../../../solvers/constants';
import { multiply } from './multiply';
import { pow } from './powers';
import { BLOCK, Factor, firstLanes, LINES, ROW } from './records';
import { current, ratios, useScratch, widened } from './scratch';
import { addWide, all, atMost, clear, get, mul, mulAdd, put, sumLanes } from './simd';

// Sums over all the lines of a factor. Lines are split into `groups`, each with its own partial
// result, so that totals do not depend on which thread took which task.

function groupStart(factor: Factor, group: u32): usize {
  return <usize>((<u64>factor.lines * group) / factor.groups);
}

/** Writes each group's component sums (`width` f64) to `partials`, and refreshes `squares`.
 * If `squared`, the sums are of the squares. */
export function sumComponents(group: u32, factor: Factor, squared: bool): void {
  const stride: usize = factor.width * 4;
  const sums = factor.partials + group * stride * 2;
  const rows = factor.rows;
  const squares = factor.squares;
  const end = groupStart(factor, group + 1) * stride;
  clear(sums, stride * 2);
  for (let row = groupStart(factor, group) * stride; row < end; row += stride) {
    for (let at: usize = 0; at < stride; at += 16) {
      const value = get(rows + row + at);
      addWide(sums + at * 2, squared ? mul(value, value) : value);
      if (squares) put(squares + row + at, mul(value, value));
    }
  }
}

/**
 * K = otherᵀ diag(rowsum(Z)^(β−2)) other. Each group writes one panel to `partials` for every 32 columns
 * of K, from the diagonal down. A task covers one group's lines and one panel.
 */
export function sumOverlaps(task: u32, own: Factor, other: Factor): void {
  const groups = other.groups;
  const width: usize = other.width;
  const stride = width * 4;
  const group = task % groups;
  const strip: usize = task / groups;
  const column = strip * LINES;
  const columns = min(LINES, width - column);
  const panel =
    own.partials + ((group * ((width + LINES - 1) / LINES) + strip) * width + column) * ROW;
  useScratch(width * ROW);
  const ownSums = current;
  const weights = ratios;
  for (let r: usize = 0; r < width; r++) {
    store<f32>(ownSums + r * 4, <f32>load<f64>(own.sums + r * 8));
  }
  clear(panel, (width - column) * ROW);
  clear(widened, BLOCK * ROW);

  const end = groupStart(other, group + 1);
  for (let first = groupStart(other, group); first < end; first += BLOCK) {
    const count = min(BLOCK, end - first);
    const rows = other.rows + first * stride;
    for (let i: usize = 0; i < count; i++) {
      let sum = all(0);
      for (let at: usize = 0; at < stride; at += 16) {
        sum = mulAdd(sum, get(rows + i * stride + at), get(ownSums + at));
      }
      const size = sumLanes(sum);
      const variance = size + (own.dispersion * size * size) / <f32>own.lines;
      store<f32>(weights + i * 4, max(variance, <f32>TINY));
    }
    for (let at = weights; at < weights + count * 4; at += 16) {
      put(at, atMost(pow(get(at), own.beta - 2), all(1 / TINY)));
    }
    const from = rows + column * 4;
    for (let i: usize = 0; i < count; i++) {
      const weight = v128.load32_splat(weights + i * 4);
      for (let at: usize = 0; at < columns * 4; at += 16) {
        put(widened + i * ROW + at, mul(weight, get(from + i * stride + at)));
      }
    }
    multiply(panel, panel, from, stride, widened, width - column, count, firstLanes(columns));
  }
}
