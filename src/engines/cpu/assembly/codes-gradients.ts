import { TINY } from '../../../solvers/constants';
import { curvatureAt, divide, expand, Extras, descentAt, TILE } from './codes';
import { multiply } from './multiply';
import { pow } from './powers';
import { Factor, firstLanes, LINES, ROW } from './records';
import { all, atLeast, get, mul, put, toPanel, toRows } from './simd';
import { other, own, size, useFactors } from './task';

// These mirror `toSamples` and `toDictionary` in ../../../solvers/implicit.ts.

/** Stages (Wu)/z^(2−β), with 0 where the data is. */
export function findSampleGradient(_task: u32, a: Factor, b: Factor, extras: Extras): void {
  useFactors(a, b);
  const model = extras.tiles;
  const change = model + TILE;
  for (let first: usize = 0; first < other.count; first += LINES) {
    const values = own.data.values + first * ROW;
    expandBoth(first, extras);
    for (let at: usize = 0; at < TILE; at += 16) {
      const counts = f32x4.ne(get(values + at), all(0));
      const size = pow(atLeast(get(model + at), all(TINY)), 2 - own.beta);
      put(values + at, v128.and(divide(get(change + at), size), counts));
    }
  }
  toRows(extras.stage, own.data.values, other.count);
}

/** Adds (q − 1) uᵀ − (Wu ⊙ q/z) hᵀ, or its like for another β, to `extras.gradient`. */
export function addDictionaryGradient(_task: u32, a: Factor, b: Factor, extras: Extras): void {
  useFactors(a, b);
  const model = extras.tiles;
  const change = model + TILE;
  const turned = change + TILE;
  const width: usize = own.width;
  const every = firstLanes(LINES);
  for (let first: usize = 0; first < other.count; first += LINES) {
    const values = own.data.values + first * ROW;
    const sums = extras.gradient + first * width * 4;
    expandBoth(first, extras);
    for (let at: usize = 0; at < TILE; at += 16) {
      const ratio = divide(get(values + at), get(model + at));
      put(change + at, f32x4.neg(mul(get(change + at), curvatureAt(ratio, get(model + at)))));
      put(model + at, descentAt(ratio, get(model + at)));
    }
    // The sums run over the samples, so the features become the lanes.
    toPanel(turned, model, LINES);
    multiply(sums, sums, extras.adjoint, width * 4, turned, width, own.lines, every);
    toPanel(turned, change, LINES);
    multiply(sums, sums, own.rows, width * 4, turned, width, own.lines, every);
  }
}

/** Sets the first two tiles to z and Wu. The features must come in order, from 0. */
function expandBoth(first: usize, extras: Extras): void {
  const codes = extras.panels;
  const adjoint = codes + size;
  if (first == 0) {
    toPanel(codes, own.rows, own.width);
    toPanel(adjoint, extras.adjoint, own.width);
  }
  expand(extras.tiles, codes, first, extras);
  expand(extras.tiles + TILE, adjoint, first, extras);
}
