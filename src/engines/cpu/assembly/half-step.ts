import {
  coupledNewton,
  demandGain,
  diagonalNewton,
  halve,
  multiplicative,
  rescale,
  safeExponent,
  clip,
} from './candidates';
import { findCosts, measure } from './line-costs';
import { hasLane, LINES, ROW } from './records';
import { thresholds, curvature, spare, spareCosts, trial, trialCosts } from './scratch';
import { lanes, own, size } from './task';

// Each solver takes the panel in `current` to `trial`, and the Newton solvers leave its costs in
// `trialCosts`. These mirror ../../../solvers/.

export function muStep(): void {
  const usual = safeExponent(false);
  const needsCheck = safeExponent() < usual;
  measure(0, needsCheck ? thresholds : 0);
  multiplicative(trial, usual);
  clip(trial);
  if (!needsCheck) return;
  // A line whose cost the usual exponent raises takes the safe one.
  findCosts(trialCosts, trial, lanes);
  proposeMu(spare);
  takeSpare(failedLanes());
}

export function dnaStep(): void {
  measure(curvature, 0);
  diagonalNewton(trial);
  finishNewton();
  proposeMu(spare);
  findCosts(spareCosts, spare, lanes);
  let beaten: u32 = 0;
  for (let lane: u32 = 0; lane < LINES; lane++) {
    if (!(load<f64>(trialCosts + lane * 8) < load<f64>(spareCosts + lane * 8))) beaten |= 1 << lane;
  }
  takeSpare(beaten);
}

export function coupledStep(): void {
  measure(curvature, thresholds);
  demandGain(thresholds);
  coupledNewton(trial);
  finishNewton();

  for (let attempt = 0; attempt < 2; attempt++) {
    const failed = failedLanes();
    if (!failed) return;
    if (attempt == 0) halve(spare, trial);
    else proposeMu(spare);
    findCosts(spareCosts, spare, failed);
    takeSpare(failed);
  }
}

/** The lines whose trial costs are over their thresholds. */
function failedLanes(): u32 {
  let failed: u32 = 0;
  for (let lane: u32 = 0; lane < LINES; lane++) {
    if (!(load<f64>(trialCosts + lane * 8) <= load<f64>(thresholds + lane * 8)))
      failed |= 1 << lane;
  }
  return failed;
}

function proposeMu(out: usize): void {
  multiplicative(out, safeExponent());
  clip(out);
}

function finishNewton(): void {
  if (own.usesKlKernels && !own.method.hasQuadratic) rescale(trial);
  clip(trial);
  findCosts(trialCosts, trial, lanes);
}

/** Replaces the given lines of `trial`, and their costs, with those of `spare`. */
function takeSpare(chosen: u32): void {
  for (let lane: usize = 0; lane < LINES; lane++) {
    if (!hasLane(chosen, lane)) continue;
    for (let at = lane * 4; at < size; at += ROW) store<f32>(trial + at, load<f32>(spare + at));
    store<f64>(trialCosts + lane * 8, load<f64>(spareCosts + lane * 8));
  }
}
