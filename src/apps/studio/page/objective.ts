import { objectiveOf, type ObjectiveOptions } from '../../../objective/objective.js';
import { LOSSES, type Loss } from '../../../objective/losses/index.js';
import { findObstacle } from '../../../objective/plan.js';
import type { Solver } from '../../../options/table.js';
import { byId } from './dom.js';

/** The loss and the penalty that the Fit card asks for. */
export function chosenObjective(): ObjectiveOptions {
  const { value } = byId<HTMLSelectElement>('loss');
  const l2 = byId<HTMLInputElement>('l2').valueAsNumber || 0;
  return { loss: value in LOSSES ? (value as Loss) : Number(value), l2W: l2, l2H: l2 };
}

/** Whether `solver` can fit that. */
export const canFit = (solver: Solver): boolean =>
  !findObstacle(objectiveOf(chosenObjective()), { solver });
