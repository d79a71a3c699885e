import { withoutSilence } from '../../../features/sound/silence.js';
import { objectiveOf, type ObjectiveOptions } from '../../../objective/objective.js';
import { LOSSES, type Loss } from '../../../objective/losses/index.js';
import { findObstacle } from '../../../objective/plan.js';
import type { Solver } from '../../../options/table.js';
import type { Dataset } from '../data/types.js';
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

/** The matrix to fit under the chosen loss, and how to take its NaNs. */
export function dataToFit({ matrix, sound, hasMissing }: Dataset) {
  const gapped = sound && withoutSilence(matrix, chosenObjective().loss);
  return { matrix: gapped ?? matrix, missing: gapped || hasMissing ? ('nan' as const) : undefined };
}
