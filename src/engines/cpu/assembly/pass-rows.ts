import { densePass } from './dense';
import * as native from './native';
import { Matrix } from './records';
import { sparsePass } from './sparse';
import { other } from './task';

/** The `pass` of ./passes.ts, which adds to its results. A sparse one has a row for each line. */
export function passRows(
  matrix: Matrix,
  panel: usize,
  lines: usize,
  neg: usize,
  curvature: usize,
  losses: usize,
  lanes: u32,
): void {
  if (native.enabled) native.pass(matrix, panel, lines, other, neg, curvature, losses, lanes);
  else if (matrix.starts) sparsePass(matrix, panel, lines, neg, curvature, losses, lanes);
  else densePass(matrix, panel, lines, neg, curvature, losses, lanes);
}
