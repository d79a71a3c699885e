import { MAX_CURVATURE, MIN_SHARE, TINY } from '../../../solvers/constants';
import { multiply } from './multiply';
import { pow } from './powers';
import { Factor, LINES, ROW } from './records';
import {
  addWide,
  all,
  atLeast,
  atMost,
  clear,
  div,
  get,
  getNarrow,
  mul,
  mulAdd,
  put,
  sub,
  toPanel,
} from './simd';
import { lanes, other, own, useFactors } from './task';

// The layer's kernels work on one panel of samples, `own`, against the dictionary, `other`.

/** What they need beside the factors. */
@unmanaged
export class Extras {
  /** f32, a row of `other.count` for each sample, on its way in or out. */
  stage: usize;
  /** i32, one per feature: all bits set if some component has it. */
  seen: usize;
  /** f32, the sum that each sample had. */
  totals: usize;
  /** f32, width × `other.count`: the dictionary. */
  transposed: usize;
  /** f32, a row of `width` for each sample: the right side of the solve, and then u. */
  adjoint: usize;
  /** A panel with a row per component for every 32 features, which are its lanes. */
  gradient: usize;
  /** A `TILE` that stays 0. */
  zeros: usize;
  /** 3 of `TILE`. */
  tiles: usize;
  /** 7 panels with a row per component. */
  panels: usize;
}

/** The bytes of 32 features of a panel. */
export const TILE: usize = LINES * ROW;

/** Makes the staged samples the data, as ../../../solvers/shares.ts would. */
export function loadShares(_task: u32, a: Factor, b: Factor, extras: Extras): void {
  useFactors(a, b);
  const values = own.data.values;
  const end = values + other.count * ROW;
  const sums = extras.tiles;
  toPanel(values, extras.stage, other.count);
  clear(sums, LINES * 8);
  for (let row = values, seen = extras.seen; row < end; row += ROW, seen += 4) {
    const mask = v128.load32_splat(seen);
    for (let lane: usize = 0; lane < ROW; lane += 16) {
      // In this order a NaN stays, and so reaches the codes.
      const value = v128.and(f32x4.pmax(get(row + lane), all(0)), mask);
      put(row + lane, value);
      addWide(sums + lane * 2, value);
    }
  }
  for (let lane: usize = 0; lane < ROW; lane += 16) {
    const total = getNarrow(sums + lane * 2);
    const inverse = v128.and(div(all(1), total), f32x4.gt(total, all(TINY)));
    put(extras.totals + lane, total);
    if (own.termScales) writeTermScales(own.termScales + lane, total);
    for (let at = values + lane; at < end; at += ROW) put(at, mul(get(at), inverse));
  }
}

/** A sample's divergence is its total^β times that of its shares, and a penalty is not. */
function writeTermScales(at: usize, total: v128): void {
  const floored = atLeast(total, all(TINY));
  put(at, atMost(pow(floored, 1 - own.beta), all(MAX_CURVATURE)));
  put(at + ROW, atMost(pow(floored, 2 - own.beta), all(MAX_CURVATURE)));
}

/** tile = 32 rows of the dictionary, from feature `first`, times a panel. */
export function expand(tile: usize, panel: usize, first: usize, extras: Extras): void {
  const part = extras.transposed + first * 4;
  multiply(tile, extras.zeros, part, other.count * 4, panel, LINES, own.rank, lanes);
}

/** a/b for non-negative b, floored. */
export function divide(a: v128, b: v128): v128 {
  return div(a, atLeast(b, all(TINY)));
}

/** As `divide`, capped as a curvature is. */
export function capped(a: v128, b: v128): v128 {
  return atMost(divide(a, b), all(MAX_CURVATURE));
}

// These mirror `slopesAt` in ../../../solvers/implicit.ts, with `ratio` = v/z.

/** The negative slope of an entry's cost. */
export function descentAt(ratio: v128, z: v128): v128 {
  const excess = sub(ratio, all(1));
  return own.usesKlKernels ? excess : atMost(mul(excess, slopeAt(z, own.beta)), all(1 / TINY));
}

/** Its curvature. */
export function curvatureAt(ratio: v128, z: v128): v128 {
  if (own.usesKlKernels) return capped(ratio, z);
  const beta = own.beta;
  const mixed = mulAdd(f32x4.splat(beta - 1), ratio, f32x4.splat(2 - beta));
  return atMost(mul(mixed, expectedAt(z)), all(MAX_CURVATURE));
}

/** That curvature where v is z. */
export function expectedAt(z: v128): v128 {
  return capped(slopeAt(z, own.beta), z);
}

function slopeAt(z: v128, beta: f32): v128 {
  return atMost(pow(atLeast(z, all(TINY)), beta - 1), all(1 / MIN_SHARE));
}
