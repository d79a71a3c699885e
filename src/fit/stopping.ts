import type { Shape } from '../matrix/limits.js';
import { DEFAULTS } from './options.js';

/** Iterations whose gains are averaged. */
const WINDOW = 3;
/** Successive iterations that must pass the test. */
const STREAK = 5;

/**
 * Whether a fit with these costs has converged; differences up to `noise` are rounding.
 *
 * Small gains alone do not show it, since a random start lies on a plateau. There the gains
 * grow, while near a minimum they shrink, so both must hold for several iterations in a row.
 */
export function hasConverged(history: number[], tolerance: number, noise: number): boolean {
  if (tolerance === 0 || history.length < 2 * WINDOW + STREAK) return false;
  for (let i = history.length - STREAK; i < history.length; i++) {
    const gain = history[i - WINDOW] - history[i];
    const earlier = history[i - 2 * WINDOW] - history[i - WINDOW];
    if (gain > noise && (gain > WINDOW * tolerance * history[i] || gain >= earlier)) return false;
  }
  return true;
}

/** The iterations for which a small problem is watched, at the default tolerance or under it. */
const PATIENCE = 60;
/** The multiply-adds in one pass up to which a problem gets all of that. */
const SMALL_WORK = 1e6;

/** How many iterations a fit can afford to spend on what may be a plateau. */
export function patienceFor([rows, columns]: Shape, rank: number, tolerance: number): number {
  const small = Math.min(SMALL_WORK / (rows * columns * rank), 1);
  return Math.floor(PATIENCE * small * Math.min(DEFAULTS.tolerance / tolerance, 1));
}

/**
 * Whether the last `patience` iterations together gained no more than six may. On the way to a
 * saddle the gains shrink as they do near a minimum, and only waiting tells the two apart.
 */
export function hasSettled(history: number[], patience: number, tolerance: number, noise: number) {
  if (history.length <= patience) return false;
  const cost = history[history.length - 1];
  return history[history.length - 1 - patience] - cost <= 2 * WINDOW * tolerance * cost + noise;
}
