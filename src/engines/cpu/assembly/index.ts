// The fused kernels. Each export runs one task: (scratch, task, ...arguments).

import { writeConstants } from './entries';
import { coupledStep, dnaStep, muStep } from './half-step';
import { findCosts, findExactCosts, findLinear, measure } from './line-costs';
import { pass } from './passes';
import { Factor, firstLanes, LINES, ROW } from './records';
import { current, trial, trialCosts, useScratch } from './scratch';
import { copy, toPanel, toRows } from './simd';

export { loadShares } from './codes';
export { addDictionaryGradient, findSampleGradient } from './codes-gradients';
export { solveAdjoint } from './codes-solve';
export { copyLines, packDense, packSparse } from './pack';
export { scanEntries } from './scan';
export { sumComponents, sumOverlaps } from './summaries';
export { findTransition } from './transition';

/** In the order of `ACTIONS` in ../workspace.ts. */
enum Action {
  Project,
  Cost,
  Mu,
  Dna,
  Coupled,
  ExactCost,
}

/** Does `action` to each panel of a task. */
export function visitLines(
  scratch: usize,
  task: u32,
  own: Factor,
  other: Factor,
  action: Action,
  transition: usize,
  epsilon: f32,
  alpha: f32,
): void {
  const width: usize = own.width;
  const first = load<usize>(own.bounds + task * 4);
  const end = load<usize>(own.bounds + task * 4 + 4);
  useScratch(scratch, width);
  writeConstants();
  for (let panel = first; panel < end; panel++) {
    const rows = own.rows + panel * width * ROW;
    const costs = own.costs + panel * LINES * 8;
    const lanes = firstLanes(own.lines - panel * LINES);
    if (action == Action.Project) {
      pass(own.data, panel, 0, other, trial, 0, 0, lanes);
      toRows(rows, trial, width);
      continue;
    }
    const isPlain = own.beta == 1 && !own.weights && !own.hasRidge;
    if (panel == first || !isPlain) findLinear(own, other, panel, lanes);
    toPanel(current, rows, width);
    if (action == Action.Cost || action == Action.ExactCost) {
      if (action == Action.ExactCost) findExactCosts(costs, own, other, panel, lanes);
      else if (own.gram) measure(own, other, panel, 0, costs, lanes);
      else findCosts(costs, current, own, other, panel, lanes);
      continue;
    }
    if (action == Action.Mu) muStep(own, other, panel, lanes);
    else if (action == Action.Dna) dnaStep(own, other, panel, lanes, epsilon, alpha);
    else coupledStep(own, other, panel, lanes, transition);
    toRows(rows, trial, width);
    copy(costs, trialCosts, LINES * 8);
  }
}
