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
import { Factor, hasLane, LINES, ROW } from './records';
import { thresholds, curvature, spare, spareCosts, trial, trialCosts } from './scratch';

// Each solver takes the panel in `current` to `trial`, and the Newton solvers leave its costs in
// `trialCosts`. `lanes` are those that hold lines. These mirror ../../../solvers/.

export function muStep(own: Factor, other: Factor, panel: usize, lanes: u32): void {
  const usual = safeExponent(own.beta, false);
  const needsCheck = safeExponent(own.beta, own.method.hasQuadratic != 0) < usual;
  measure(own, other, panel, 0, needsCheck ? thresholds : 0, lanes);
  multiplicative(trial, own.width * ROW, usual);
  clip(trial, own, other, panel);
  if (!needsCheck) return;
  // With a quadratic term the usual step can raise the cost. A line where it does takes the shorter one.
  findCosts(trialCosts, trial, own, other, panel, lanes);
  proposeMu(spare, own, other, panel);
  takeSpare(failedLanes(), own);
}

export function dnaStep(own: Factor, other: Factor, panel: usize, lanes: u32): void {
  measure(own, other, panel, curvature, 0, lanes);
  diagonalNewton(trial, own.width * ROW, own.method);
  finishNewton(own, other, panel, lanes);
  proposeMu(spare, own, other, panel);
  findCosts(spareCosts, spare, own, other, panel, lanes);
  let beaten: u32 = 0;
  for (let lane: u32 = 0; lane < LINES; lane++) {
    if (!(load<f64>(trialCosts + lane * 8) < load<f64>(spareCosts + lane * 8))) beaten |= 1 << lane;
  }
  takeSpare(beaten, own);
}

export function coupledStep(
  own: Factor,
  other: Factor,
  panel: usize,
  lanes: u32,
  transition: usize,
): void {
  measure(own, other, panel, curvature, thresholds, lanes);
  demandGain(thresholds, own);
  coupledNewton(trial, own, transition, lanes);
  finishNewton(own, other, panel, lanes);

  for (let attempt = 0; attempt < 2; attempt++) {
    const failed = failedLanes();
    if (!failed) return;
    if (attempt == 0) halve(spare, trial, own.width * ROW);
    else proposeMu(spare, own, other, panel);
    findCosts(spareCosts, spare, own, other, panel, failed);
    takeSpare(failed, own);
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

function proposeMu(out: usize, own: Factor, other: Factor, panel: usize): void {
  multiplicative(out, own.width * ROW, safeExponent(own.beta, own.method.hasQuadratic != 0));
  clip(out, own, other, panel);
}

function finishNewton(own: Factor, other: Factor, panel: usize, lanes: u32): void {
  if (own.usesKlKernels && !own.method.hasQuadratic) rescale(trial, own);
  clip(trial, own, other, panel);
  findCosts(trialCosts, trial, own, other, panel, lanes);
}

/** Replaces the given lines of `trial`, and their costs, with those of `spare`. */
function takeSpare(lanes: u32, own: Factor): void {
  const size: usize = own.width * ROW;
  for (let lane: usize = 0; lane < LINES; lane++) {
    if (!hasLane(lanes, lane)) continue;
    for (let at = lane * 4; at < size; at += ROW) store<f32>(trial + at, load<f32>(spare + at));
    store<f64>(trialCosts + lane * 8, load<f64>(spareCosts + lane * 8));
  }
}
