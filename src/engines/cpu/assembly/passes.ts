import { densePass } from './dense';
import * as native from './native';
import { Factor, LINES, Matrix, ROW } from './records';
import { curvatureRows, lineRows, pullRows } from './scratch';
import { clear, toPanel, toRows } from './simd';
import { sparsePass } from './sparse';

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
  const sparse = matrix.starts != 0;
  const from = sparse && lines ? lineRows : lines;
  const toPull = sparse && pull ? pullRows : pull;
  const toCurvature = sparse && curvature ? curvatureRows : curvature;
  if (from != lines) toRows(from, lines, width);
  if (pull) clear(toPull, width * ROW);
  if (curvature) clear(toCurvature, width * ROW);
  if (logs) clear(logs, LINES * 8);

  if (native.enabled) native.pass(matrix, panel, from, other, toPull, toCurvature, logs, lanes);
  else if (sparse) sparsePass(matrix, panel, from, other, toPull, toCurvature, logs, lanes);
  else densePass(matrix, panel, from, other, toPull, toCurvature, logs, lanes);

  if (toPull != pull) toPanel(pull, toPull, width);
  if (toCurvature != curvature) toPanel(curvature, toCurvature, width);
}
