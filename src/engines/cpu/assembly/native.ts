// The imports from ../native/passes.c. Each gives the same bits as its namesake here.
import { Factor, Matrix } from './records';

export declare const enabled: i32;

export declare function pass(
  matrix: Matrix,
  panel: usize,
  lines: usize,
  other: Factor,
  neg: usize,
  curvature: usize,
  losses: usize,
  lanes: u32,
): void;

export declare function multiply(
  out: usize,
  start: usize,
  a: usize,
  stride: usize,
  panel: usize,
  count: usize,
  depth: usize,
  lanes: u32,
): void;

export declare function iterate(
  x: usize,
  work: usize,
  transition: usize,
  rank: usize,
  width: usize,
  steps: u32,
  momentum: f32,
  lanes: u32,
): void;
