import { INNER_MOMENTUM, INNER_STEP_SIZE, TINY } from '../../../solvers/constants';
import { pow } from './powers';
import { Factor, LINES, ROW } from './records';
import { base } from './scratch';
import { add, get, put } from './simd';

/**
 * Turns the partial sums of K that `sumOverlaps` left into the matrix of the coupled solver's
 * inner step, (1 + momentum)·I − C·diag(rates), followed by the rates and C.
 * Under the Frobenius loss K is the Gram matrix, which it also keeps.
 */
export function findTransition(_task: u32, own: Factor, other: Factor): void {
  const parts = own.partials;
  const rank: usize = own.rank;
  const width: usize = own.width;
  const size = ((width + LINES - 1) / LINES) * width * ROW;
  for (let group: usize = 1; group < other.groups; group++) {
    for (let at = parts; at < parts + size; at += 16) put(at, add(get(at), get(at + group * size)));
  }
  for (let row: usize = 0; own.gram && row < rank; row++) {
    for (let column: usize = 0; column < rank; column++) {
      const value = overlap(parts, width, max(row, column), min(row, column));
      store<f32>(own.gram + (row * width + column) * 4, <f32>value);
    }
  }
  // K over this is the Hessian of a line of average size, to which the quadratic term adds.
  const perLine = pow(f32x4.splat(<f32>own.lines), own.beta - 2);
  for (let r: usize = 0; own.method.hasQuadratic && r < rank; r++) {
    const quadratic = load<f32>(own.quadratic + r * 4) * f32x4.extract_lane(perLine, 0);
    store<f32>(place(parts, width, r, r), <f32>overlap(parts, width, r, r) + quadratic);
  }
  const scales = base;
  const correlations = base + rank * 8;
  for (let r: usize = 0; r < rank; r++) {
    store<f64>(scales + r * 8, 1 / Math.sqrt(max(overlap(parts, width, r, r), TINY)));
  }

  for (let column: usize = 0; column < rank; column++) {
    let total: f64 = 0;
    for (let row: usize = 0; row < rank; row++) {
      const scale = load<f64>(scales + row * 8) * load<f64>(scales + column * 8);
      const correlation = overlap(parts, width, max(row, column), min(row, column)) * scale;
      store<f64>(correlations + row * 8, correlation);
      store<f32>(own.transition + ((rank + 1 + row) * width + column) * 4, <f32>correlation);
      total += correlation;
    }
    const rate = load<i32>(own.free + column * 4) ? INNER_STEP_SIZE / max(total, 1) : 0;
    for (let row: usize = 0; row < rank; row++) {
      const carried = row == column ? 1 + INNER_MOMENTUM : 0;
      const value = carried - rate * load<f64>(correlations + row * 8);
      store<f32>(own.transition + (row * width + column) * 4, <f32>value);
    }
    store<f32>(own.transition + (rank * width + column) * 4, <f32>rate);
  }
}

function place(parts: usize, width: usize, row: usize, column: usize): usize {
  return parts + ((column / LINES) * width + row) * ROW + (column % LINES) * 4;
}

function overlap(parts: usize, width: usize, row: usize, column: usize): f64 {
  return load<f32>(place(parts, width, row, column));
}
