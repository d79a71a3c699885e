import * as native from './native';
import { hasGroup, ROW } from './records';
import { add, all, get, mulAdd, put } from './simd';

/**
 * out[i] = start[i] + Σₖ a[k, i] · panel[k], for i < count (a multiple of 4) and k < depth, in the
 * given lanes at least. `a` has rows of `stride` bytes. `start` may be `out`. With no `start`, the
 * sum is of a[i, k] · panel[k].
 */
export function multiply(
  out: usize,
  start: usize,
  a: usize,
  stride: usize,
  panel: usize,
  count: usize,
  depth: usize,
  lanes: u32,
): void {
  if (native.enabled) {
    native.multiply(out, start, a, stride, panel, count, depth, lanes);
    return;
  }
  for (let group: usize = 0; group < ROW; group += 32) {
    if (!hasGroup(lanes, group)) continue;
    for (let i: usize = 0; i < count; i += 4) {
      const at = i * ROW + group;
      const from = panel + group;
      if (start)
        inline.always(tile(out + at, ROW, start + at, a + i * 4, stride, from, ROW, depth, false));
      else inline.always(tile(out + at, ROW, 0, a + i * stride, stride, from, ROW, depth, true));
    }
  }
}

/** out[i] += Σₖ a[k, i] · block[k], for 8 lanes of the panel `out`. The block has just those 8. */
export function addColumns(
  out: usize,
  a: usize,
  stride: usize,
  block: usize,
  count: usize,
  depth: usize,
): void {
  for (let i: usize = 0; i < count; i += 4) {
    inline.always(
      tile(out + i * ROW, ROW, out + i * ROW, a + i * 4, stride, block, 32, depth, false),
    );
  }
}

/** block[i] = Σₖ a[i, k] · panel[k], for 8 lanes of the panel. */
export function multiplyRows(
  block: usize,
  a: usize,
  stride: usize,
  panel: usize,
  count: usize,
  depth: usize,
): void {
  for (let i: usize = 0; i < count; i += 4) {
    inline.always(tile(block + i * 32, 32, 0, a + i * stride, stride, panel, ROW, depth, true));
  }
}

/**
 * A 4×8 tile of a product. Its 8 sums, 6 operands and a product fill the 15 free registers. With
 * `byRows` it reads `a` by rows, and has no start.
 */
function tile(
  out: usize,
  outRow: usize,
  start: usize,
  a: usize,
  stride: usize,
  panel: usize,
  panelRow: usize,
  depth: usize,
  byRows: bool,
): void {
  let left0 = all(0);
  let left1 = left0;
  let left2 = left0;
  let left3 = left0;
  let right0 = left0;
  let right1 = left0;
  let right2 = left0;
  let right3 = left0;
  const end = panel + depth * panelRow;
  do {
    const left = v128.load(panel);
    const right = v128.load(panel, 16);
    const a0 = v128.load32_splat(a);
    const a1 = byRows ? v128.load32_splat(a + stride) : v128.load32_splat(a, 4);
    const a2 = byRows ? v128.load32_splat(a + 2 * stride) : v128.load32_splat(a, 8);
    const a3 = byRows ? v128.load32_splat(a + 3 * stride) : v128.load32_splat(a, 12);
    left0 = mulAdd(left0, a0, left);
    right0 = mulAdd(right0, a0, right);
    left1 = mulAdd(left1, a1, left);
    right1 = mulAdd(right1, a1, right);
    left2 = mulAdd(left2, a2, left);
    right2 = mulAdd(right2, a2, right);
    left3 = mulAdd(left3, a3, left);
    right3 = mulAdd(right3, a3, right);
    a += byRows ? 4 : stride;
    panel += panelRow;
  } while (panel != end);
  inline.always(putPair(out, start, left0, right0, byRows));
  inline.always(putPair(out + outRow, start + outRow, left1, right1, byRows));
  inline.always(putPair(out + 2 * outRow, start + 2 * outRow, left2, right2, byRows));
  inline.always(putPair(out + 3 * outRow, start + 3 * outRow, left3, right3, byRows));
}

function putPair(out: usize, start: usize, left: v128, right: v128, alone: bool): void {
  put(out, alone ? left : add(left, get(start)));
  put(out + 16, alone ? right : add(right, get(start + 16)));
}
