// The fused kernels. Each export runs one task: (task, ...arguments).

import { writeConstants } from './entries';
import { coupledStep, dnaStep, muStep } from './half-step';
import { findCosts, findPos, measure } from './line-costs';
import { pass, passFor } from './passes';
import { Action, Factor, LINES } from './records';
import { current, trial, trialCosts } from './scratch';
import { copy, toPanel, toRows } from './simd';
import { slotAt, sweep, takeSlot } from './sweep';
import { lanes, own, panel, size, useFactors, usePanel } from './task';

export { loadShares } from './codes';
export { addDictionaryGradient, findSampleGradient } from './codes-gradients';
export { solveAdjoint } from './codes-solve';
export { copyLines, packDense, packSparse } from './pack';
export { scanEntries } from './scan';
export { sumComponents, sumOverlaps } from './summaries';
export { findTransition } from './transition';

/** Does `action` to each panel of a task of factor `a`, in sweeps if it `isSwept`. */
export function processLines(task: u32, a: Factor, b: Factor, action: Action, isSwept: bool): void {
  useFactors(a, b);
  const first = load<usize>(own.bounds + task * 4);
  const end = load<usize>(own.bounds + task * 4 + 4);
  writeConstants();
  for (let round: usize = 0, isWaiting = true; isWaiting; round++) {
    isWaiting = false;
    for (let index = first; index < end; index++) {
      usePanel(index);
      const slot = isSwept ? slotAt(panel - first) : null;
      if (slot) {
        if (round == 0) takeSlot(slot, own.data);
        else if (!slot.isWaiting) continue;
        slot.answered = round;
        slot.asked = 0;
      }
      passFor(slot);
      const isPlain =
        own.usesKlKernels && !own.weights && !own.entryTerms && !own.method.hasQuadratic;
      if (action != Action.Project && (panel == first || !isPlain)) findPos();
      attempt(action);
      passFor(null);
      if (slot && slot.isWaiting) isWaiting = true;
      else keep(action);
    }
    if (isWaiting) sweep(own.data, first, end - first);
  }
}

/** Leaves a panel's new lines in `trial`, and its costs in `trialCosts`. */
function attempt(action: Action): void {
  toPanel(current, own.rows + panel * size, own.width);
  if (action == Action.Project) pass(own.data, 0, trial, 0, 0, lanes);
  else if (action == Action.Mu) muStep();
  else if (action == Action.Dna) dnaStep();
  else if (action == Action.Coupled) coupledStep();
  else if (own.gram && !own.method.byResiduals) measure(0, trialCosts);
  else findCosts(trialCosts, current, lanes);
}

function keep(action: Action): void {
  if (action != Action.Cost) toRows(own.rows + panel * size, trial, own.width);
  if (action != Action.Project) copy(own.costs + panel * LINES * 8, trialCosts, LINES * 8);
}
