import type { SavedModel } from '../model/format.js';
import type { Settings } from './options.js';

/** What fitting leaves. It is replaced whole and never changed, so a failed call loses nothing. */
export interface Fitted extends Pick<
  SavedModel,
  'dictionary' | 'history' | 'stopReason' | 'preparation' | 'stability'
> {
  /** That of the negative binomial, if the fit estimated it. */
  dispersion?: number;
  /** How many samples the dictionary was learned from, if that is known. */
  samples?: number;
  /** How firmly past samples hold each entry of the dictionary: see ./stream/update.ts. */
  denominator?: SavedModel['dictionary'];
}

export function toSaved(
  { samples, denominator, dispersion, ...fitted }: Fitted,
  settings: Settings,
): SavedModel {
  const { featureNames, componentNames, recipe, init } = settings;
  return {
    ...fitted,
    featureNames,
    componentNames,
    recipe,
    options: {
      ...settings,
      dispersion: dispersion ?? settings.dispersion,
      init: typeof init === 'string' ? init : undefined,
    },
    state: samples
      ? { kind: 'fitted', values: { samples }, matrices: denominator ? { usage: denominator } : {} }
      : undefined,
  };
}

export function fromSaved(saved: SavedModel): Fitted {
  const { dictionary, history, stopReason, preparation, stability, state } = saved;
  const denominator = state?.matrices.usage;
  if (denominator && denominator.shape.join() !== dictionary.shape.join()) {
    throw new RangeError("The model's usage does not have the shape of its dictionary.");
  }
  return {
    dictionary,
    history,
    stopReason,
    preparation,
    stability,
    samples: state?.values.samples,
    denominator,
  };
}
