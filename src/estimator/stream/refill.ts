import type { DenseMatrix } from '../../matrix/types.js';
import { columnSums } from '../../util/numbers.js';
import { fitSamples } from '../fit-samples.js';
import type { Fitted } from '../fitted.js';
import type { Settings } from '../options.js';
import type { Samples } from '../samples.js';
import { forShare } from './update.js';

// An update multiplies the dictionary, so it cannot fill a component that silence or a penalty has
// left empty. A full fit of one batch can.

export const isSilent = ({ V }: Samples): boolean => !V.values.some((value) => value > 0);

/** The components that are fixed, or have an entry above zero. */
export function heldComponents({ values }: DenseMatrix, { rank, fixedComponents }: Settings) {
  const sizes = Array.from(columnSums(values, rank));
  return sizes.flatMap((size, r) => (size > 0 || fixedComponents.includes(r) ? [r] : []));
}

/** Whether there are free components, and all of them are empty. */
export function isBlank(dictionary: DenseMatrix, settings: Settings): boolean {
  const { length } = heldComponents(dictionary, settings);
  return length < settings.rank && length === settings.fixedComponents.length;
}

/** Fits the empty components to a batch that is `share` of the data. The others do not change. */
export function refill(
  dictionary: DenseMatrix,
  batch: Samples,
  settings: Settings,
  share: number,
): Promise<Fitted> {
  const components = heldComponents(dictionary, settings);
  return fitSamples(batch, components.length > 0 ? { dictionary, components } : undefined, {
    ...forShare(settings, share),
    fixedComponents: components,
  });
}
