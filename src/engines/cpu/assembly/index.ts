// The fused kernels. Each export runs one task: (scratch, task, ...arguments).

import { writeConstants } from './entries';
import { coupledStep, dnaStep, muStep } from './half-step';
import { findCosts, findExactCosts, findPos, measure } from './line-costs';
import { pass, passFor } from './passes';
import { Action, Factor, firstLanes, LINES, ROW } from './records';
import { current, trial, trialCosts, useScratch } from './scratch';
import { copy, toPanel, toRows } from './simd';
import { slotAt, sweep, takeSlot } from './sweep';

export { loadShares } from './codes';
export { addDictionaryGradient, findSampleGradient } from './codes-gradients';
export { solveAdjoint } from './codes-solve';
export { copyLines, packDense, packSparse } from './pack';
export { scanEntries } from './scan';
export { sumComponents, sumOverlaps } from './summaries';
export { findTransition } from './transition';

/** Does `action` to each panel of a task, in sweeps if it `isSwept`. */
export function visitLines(
  scratch: usize,
  task: u32,
  own: Factor,
  other: Factor,
  action: Action,
  transition: usize,
  isSwept: bool,
): void {
  const width: usize = own.width;
  const first = load<usize>(own.bounds + task * 4);
  const end = load<usize>(own.bounds + task * 4 + 4);
  useScratch(scratch, width);
  writeConstants();
  for (let round: usize = 0, isWaiting = true; isWaiting; round++) {
    isWaiting = false;
    for (let panel = first; panel < end; panel++) {
      const slot = isSwept ? slotAt(panel - first, width) : null;
      if (slot) {
        if (round == 0) takeSlot(slot, own.data);
        else if (!slot.isWaiting) continue;
        slot.answered = round;
        slot.asked = 0;
      }
      passFor(slot);
      const isPlain = own.usesKlKernels && !own.weights && !own.method.hasQuadratic;
      const lanes = firstLanes(own.lines - panel * LINES);
      if (action != Action.Project && (panel == first || !isPlain)) {
        findPos(own, other, panel, lanes);
      }
      attempt(own, other, panel, lanes, action, transition);
      passFor(null);
      if (slot && slot.isWaiting) isWaiting = true;
      else keep(own, panel, action);
    }
    if (isWaiting) sweep(own.data, first, end - first, other);
  }
}

/** Leaves a panel's new lines in `trial`, and its costs in `trialCosts`. */
function attempt(
  own: Factor,
  other: Factor,
  panel: usize,
  lanes: u32,
  action: Action,
  transition: usize,
): void {
  toPanel(current, own.rows + panel * own.width * ROW, own.width);
  if (action == Action.Project) pass(own.data, panel, 0, other, trial, 0, 0, lanes);
  else if (action == Action.Mu) muStep(own, other, panel, lanes);
  else if (action == Action.Dna) dnaStep(own, other, panel, lanes);
  else if (action == Action.Coupled) coupledStep(own, other, panel, lanes, transition);
  else if (action == Action.ExactCost) findExactCosts(trialCosts, own, other, panel, lanes);
  else if (own.gram) measure(own, other, panel, 0, trialCosts, lanes);
  else findCosts(trialCosts, current, own, other, panel, lanes);
}

function keep(own: Factor, panel: usize, action: Action): void {
  if (action != Action.Cost && action != Action.ExactCost) {
    toRows(own.rows + panel * own.width * ROW, trial, own.width);
  }
  if (action != Action.Project) copy(own.costs + panel * LINES * 8, trialCosts, LINES * 8);
}
