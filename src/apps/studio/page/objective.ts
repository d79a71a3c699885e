import { LOSSES, type Loss, type Objective } from '../../../fit/loss.js';
import { byId } from './dom.js';

/** The loss and the penalty that the Fit card asks for. */
export function chosenObjective(): Objective {
  const { value } = byId<HTMLSelectElement>('loss');
  const l2 = byId<HTMLInputElement>('l2').valueAsNumber || 0;
  return { loss: value in LOSSES ? (value as Loss) : Number(value), l2W: l2, l2H: l2 };
}
