import { passRows } from './pass-rows';
import { Factor, LINES, Matrix, ROW } from './records';
import { lineRows } from './scratch';
import { clear, copy, toPanel, toRows } from './simd';
import { Seat } from './sweep';

/** During an attempt at a panel whose passes are swept, its seat. See ./sweep.ts. */
let seated: Seat | null = null;

export function passFor(seat: Seat | null): void {
  seated = seat;
}

/**
 * One pass over a panel of the matrix, with Z = lines · otherᵀ and Q = V/Z. It writes those of
 * `pull` (Q · other), `curvature` ((Q/Z) · other²) and `logs` (Σ v log q, f64) that are not 0.
 * With no `lines`, `pull` is V · other. Lines whose bit in `lanes` is clear may be left at 0.
 */
export function pass(
  matrix: Matrix,
  panel: usize,
  lines: usize,
  other: Factor,
  pull: usize,
  curvature: usize,
  logs: usize,
  lanes: u32,
): void {
  const width: usize = other.width;
  const size = width * ROW;
  const seat = seated;
  const sparse = matrix.starts != 0;
  const rows = seat ? seat.rows : lineRows;
  const from = sparse && lines ? rows : lines;
  const toPull = sparse && pull ? rows + size : pull;
  const toCurvature = sparse && curvature ? rows + 2 * size : curvature;
  const toLogs = seat && logs ? seat.logsOf(seat.asked) : logs;
  if (seat && ++seat.asked > seat.answered + 1) return;

  if (!seat || seat.isWaiting) {
    if (from != lines) toRows(from, lines, width);
    if (pull) clear(toPull, size);
    if (curvature) clear(toCurvature, size);
    if (logs) clear(toLogs, LINES * 8);
    if (seat) seat.wait(from, toPull, toCurvature, toLogs, lanes);
    else passRows(matrix, panel, from, other, toPull, toCurvature, toLogs, lanes);
  }

  if (toPull != pull) toPanel(pull, toPull, width);
  if (toCurvature != curvature) toPanel(curvature, toCurvature, width);
  if (toLogs != logs) copy(logs, toLogs, LINES * 8);
}
