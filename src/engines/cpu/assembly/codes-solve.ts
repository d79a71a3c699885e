import { TINY } from '../../../solvers/constants';
import { DAMPING, FLATTEST, SOLVE_STEPS } from '../../../solvers/implicit-constants';
import { curvatureAt, capped, divide, expand, expectedAt, Extras, descentAt, TILE } from './codes';
import { writeConstants } from './entries';
import { multiply } from './multiply';
import { pass } from './passes';
import { Factor, LINES, ROW } from './records';
import { findPos } from './line-costs';
import { pos, quadratics } from './scratch';
import {
  add,
  all,
  atLeast,
  atMost,
  clear,
  get,
  mul,
  mulAdd,
  put,
  sub,
  toPanel,
  toRows,
} from './simd';
import { lanes, other, own, size, useFactors } from './task';

/**
 * Turns `extras.adjoint` from the right side into u, by conjugate gradients. It mirrors `adjoint`
 * in ../../../solvers/implicit.ts, and leaves each entry's curvature in place of the data.
 */
export function solveAdjoint(_task: u32, a: Factor, b: Factor, extras: Extras): void {
  useFactors(a, b);
  const x = extras.panels;
  const rest = x + size;
  const direction = rest + size;
  const image = direction + size;
  const extra = image + size;
  const diagonal = extra + size;
  const codes = diagonal + size;
  const sizes = extras.tiles + TILE;
  writeConstants();
  toPanel(codes, own.rows, own.width);
  findHessian(extra, diagonal, codes, extras);

  toPanel(rest, extras.adjoint, own.width);
  clear(x, size);
  clear(direction, size);
  for (let step = 0; step < SOLVE_STEPS; step++) {
    for (let lane: usize = 0; lane < ROW; lane += 16) {
      for (let at = lane; at < size; at += ROW) {
        put(image + at, divide(get(rest + at), get(diagonal + at)));
      }
      const now = dot(rest + lane, image + lane, size);
      const carried = step ? divide(now, get(sizes + lane)) : all(0);
      put(sizes + lane, now);
      for (let at = lane; at < size; at += ROW) {
        put(direction + at, mulAdd(get(image + at), get(direction + at), carried));
        put(image + at, mul(get(extra + at), get(direction + at)));
      }
    }
    addProduct(image, direction, extras);
    for (let lane: usize = 0; lane < ROW; lane += 16) {
      const curve = dot(direction + lane, image + lane, size);
      let length = divide(get(sizes + lane), curve);
      if (!own.isConvex) length = v128.and(length, f32x4.gt(curve, all(TINY)));
      for (let at = lane; at < size; at += ROW) {
        put(x + at, mulAdd(get(x + at), get(direction + at), length));
        put(rest + at, sub(get(rest + at), mul(get(image + at), length)));
      }
    }
  }
  if (!own.isConvex) {
    toPanel(rest, extras.adjoint, own.width);
    for (let at: usize = 0; at < size; at += 16) put(image + at, mul(get(extra + at), get(x + at)));
    shorten(x, rest, image, codes, extras);
  }
  toRows(extras.adjoint, x, own.width);
}

/** Shortens each u along which the cost is too flat. `image` is u times the Hessian's extra diagonal. */
function shorten(u: usize, right: usize, image: usize, codes: usize, extras: Extras): void {
  const model = extras.tiles;
  const change = model + TILE;
  const usual = change + TILE;
  for (let lane: usize = 0; lane < ROW; lane += 16)
    put(usual + lane, dot(u + lane, image + lane, size));
  for (let first: usize = 0; first < other.count; first += LINES) {
    expand(model, codes, first, extras);
    expand(change, u, first, extras);
    for (let at: usize = 0; at < TILE; at += 16) {
      const sum = usual + (at % ROW);
      put(
        sum,
        mulAdd(get(sum), mul(get(change + at), expectedAt(get(model + at))), get(change + at)),
      );
    }
  }
  for (let lane: usize = 0; lane < ROW; lane += 16) {
    const curve = atLeast(dot(u + lane, right + lane, size), all(0));
    const share = atMost(divide(curve, mul(get(usual + lane), all(FLATTEST))), all(1));
    for (let at = lane; at < size; at += ROW) put(u + at, mul(get(u + at), share));
  }
}

/** The Hessian is Wᵀ diag(curvatures) W + diag(`extra`), and `diagonal` is its diagonal. */
function findHessian(extra: usize, diagonal: usize, codes: usize, extras: Extras): void {
  const isKl = own.usesKlKernels != 0;
  const width: usize = own.width;
  // `extra` first holds the negative slope of the loss, under KL plus the components' sums.
  if (isKl) pass(own.data, codes, extra, diagonal, 0, lanes);
  else {
    clear(extra, size);
    clear(diagonal, size);
  }
  const model = extras.tiles;
  const descents = model + TILE;
  for (let first: usize = 0; first < other.count; first += LINES) {
    const values = own.data.values + first * ROW;
    expand(model, codes, first, extras);
    for (let at: usize = 0; at < TILE; at += 16) {
      const z = get(model + at);
      const ratio = divide(get(values + at), z);
      put(values + at, curvatureAt(ratio, z));
      if (isKl) continue;
      put(descents + at, descentAt(ratio, z));
      put(model + at, f32x4.abs(get(values + at)));
    }
    if (isKl) continue;
    const from = first * width * 4;
    multiply(extra, extra, other.rows + from, width * 4, descents, width, LINES, lanes);
    multiply(diagonal, diagonal, other.squares + from, width * 4, model, width, LINES, lanes);
  }
  findPos();
  for (let at: usize = 0; at < size; at += 16) {
    const quadratic = get(quadratics + at);
    const slope = sub(mulAdd(get(pos + at), quadratic, get(codes + at)), get(extra + at));
    const slack = capped(f32x4.abs(slope), get(codes + at));
    put(extra + at, mulAdd(add(slack, quadratic), get(diagonal + at), all(DAMPING)));
    put(diagonal + at, add(get(diagonal + at), get(extra + at)));
  }
}

/** out += Wᵀ diag(curvatures) W · panel */
function addProduct(out: usize, panel: usize, extras: Extras): void {
  const tile = extras.tiles;
  const stride: usize = own.width * 4;
  for (let first: usize = 0; first < other.count; first += LINES) {
    const curvs = own.data.values + first * ROW;
    expand(tile, panel, first, extras);
    for (let at: usize = 0; at < TILE; at += 16)
      put(tile + at, mul(get(tile + at), get(curvs + at)));
    multiply(out, out, other.rows + first * stride, stride, tile, own.width, LINES, lanes);
  }
}

/** Σ a·b down four lanes of two panels. */
function dot(a: usize, b: usize, size: usize): v128 {
  let sum = all(0);
  for (let at: usize = 0; at < size; at += ROW) sum = mulAdd(sum, get(a + at), get(b + at));
  return sum;
}
