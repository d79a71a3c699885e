import { passRows } from './pass-rows';
import { LINES, Matrix, MOST_PASSES } from './records';
import { lineRows } from './scratch';
import { clear, copy, toPanel, toRows } from './simd';
import { Slot } from './sweep';
import { other, panel, size } from './task';

/** During an attempt at a panel whose passes are swept, its slot. See ./sweep.ts. */
let active: Slot | null = null;

export function passFor(slot: Slot | null): void {
  active = slot;
}

/**
 * One pass over a panel of the matrix, with Z = lines · otherᵀ and Q = V/Z. It writes those of
 * `neg` (Q · other), `curvature` ((Q/Z) · other²) and `losses` (Σ v log q, f64) that are not 0.
 * With no `lines`, `neg` is V · other. Lines whose bit in `lanes` is clear may be left at 0.
 * By residuals, `losses` include Σ (z − v), and a pass that finds all three has Q − 1 in `neg`.
 */
export function pass(
  matrix: Matrix,
  lines: usize,
  neg: usize,
  curvature: usize,
  losses: usize,
  lanes: u32,
): void {
  const width: usize = other.width;
  const slot = active;
  // A slot has no room for more, and the passes would overwrite each other.
  if (slot && (slot.asked >= MOST_PASSES || (slot.asked && neg))) unreachable();
  const sparse = matrix.starts != 0;
  const rows = slot ? slot.rows : lineRows;
  const from = sparse && lines ? rows : lines;
  const toNeg = sparse && neg ? rows + size : neg;
  const toCurvature = sparse && curvature ? rows + 2 * size : curvature;
  const toLosses = slot && losses ? slot.lossesOf(slot.asked) : losses;
  if (slot && ++slot.asked > slot.answered + 1) return;

  if (!slot || slot.isWaiting) {
    if (from != lines) toRows(from, lines, width);
    if (neg) clear(toNeg, size);
    if (curvature) clear(toCurvature, size);
    if (losses) clear(toLosses, LINES * 8);
    if (slot) slot.wait(from, toNeg, toCurvature, toLosses, lanes);
    else passRows(matrix, panel, from, toNeg, toCurvature, toLosses, lanes);
  }

  if (toNeg != neg) toPanel(neg, toNeg, width);
  if (toCurvature != curvature) toPanel(curvature, toCurvature, width);
  if (toLosses != losses) copy(losses, toLosses, LINES * 8);
}
