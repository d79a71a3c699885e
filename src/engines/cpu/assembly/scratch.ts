import { BLOCK, LINES, ROW, SCRATCH_PANELS, SCRATCH_REST, SEGMENT } from './records';

// One thread's working memory.

/** Where it starts. Each thread's instance imports its own. */
export declare const base: usize;

/** The most components that the inner steps take one line at a time. */
export const MOST_MOVING: usize = 192;

// Panels with a row per component.
export let current: usize;
export let trial: usize;
export let neg: usize;
export let curvature: usize;
export let pos: usize;
/** The part of `pos` that a loss other than KL finds anew at each point. */
export let lossPos: usize;
/** neg − pos, where it is found from the residuals. */
export let descent: usize;
export let held: usize;
export let image: usize;
// These four follow one another, as the `work` of `iterate` in ./inner-steps.ts.
export let drive: usize;
export let lowest: usize;
export let biases: usize;
export let spare: usize;
/** In f64, what a unit of each entry adds to a cost beside what a pass finds. */
export let prices: usize;
/** The quadratic penalty term of each entry. */
export let quadratics: usize;
// A row for each line, for sparse passes. They follow one another, in the place of the inner steps.
export let lineRows: usize;
export let negRows: usize;
export let curvatureRows: usize;
/** A block of a panel's entries, as f32. */
export let widened: usize;
/** The byte offset in the other factor of each entry of a segment. */
export let offsets: usize;
// A block's entries in 8 lines, or a segment's.
export let model: usize;
export let ratios: usize;
export let curvs: usize;
// One f64 per line of a panel.
export let trialCosts: usize;
export let spareCosts: usize;
export let currentCosts: usize;
export let thresholds: usize;
/** See `writeConstants` in ./entries.ts. */
export let constants: usize;
/** `MOST_MOVING` + 8 rows of `MOST_MOVING` numbers. Between inner steps, ./beta.ts has it. */
export let moving: usize;
/** The slots of ./sweep.ts, where the layout has room for them. */
export let sweeps: usize;

let next: usize;

function take(bytes: usize): usize {
  next += bytes;
  return next - bytes;
}

/** `panel` is the bytes of a panel with a row per component. */
export function useScratch(panel: usize): void {
  next = base;
  current = take(panel);
  trial = take(panel);
  neg = take(panel);
  curvature = take(panel);
  pos = take(panel);
  lossPos = take(panel);
  descent = take(panel);
  image = take(panel);
  held = take(panel);
  drive = lineRows = take(panel);
  lowest = negRows = take(panel);
  biases = curvatureRows = take(panel);
  spare = take(panel);
  prices = take(2 * panel);
  quadratics = take(panel);
  widened = take(BLOCK * ROW);
  offsets = take(SEGMENT * 4);
  model = take(BLOCK * 32);
  ratios = take(BLOCK * 32);
  curvs = take(BLOCK * 32);
  trialCosts = take(LINES * 8);
  spareCosts = take(LINES * 8);
  currentCosts = take(LINES * 8);
  thresholds = take(LINES * 8);
  constants = take(128);
  moving = take((MOST_MOVING + 8) * MOST_MOVING * 4);
  sweeps = next;
  if (next > base + SCRATCH_PANELS * panel + SCRATCH_REST) unreachable();
}
