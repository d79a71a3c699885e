import { transposeDense } from '../../matrix/dense.js';
import type { DenseMatrix } from '../../matrix/types.js';
import { checkOptions, wholeNumber } from '../../util/option-checks.js';
import { checkRecipe, type Recipe } from '../recipe.js';
import { readFactor } from '../shared.js';
import type { Factor } from '../types.js';
import { checkSound, type Sound } from './sound.js';
import { framesOf } from './spectrogram.js';
import { frameSizeNear, Stft } from './stft.js';

interface Factors {
  W: Factor;
  H: Factor;
}

/**
 * The share of WH that one component, or several together, has at each frequency and time. Where
 * WH is 0 the components share alike, so their masks always add up to 1.
 */
export async function softMask(
  factors: Factors,
  components: number | readonly number[],
): Promise<DenseMatrix> {
  const [W, H] = await Promise.all([readFactor('W', factors.W), readFactor('H', factors.H)]);
  const [[bins, rank], [rows, frames]] = [W.shape, H.shape];
  if (rows !== rank) {
    throw new RangeError(`W is ${bins}×${rank} and H is ${rows}×${frames}; H needs ${rank} rows.`);
  }
  const chosen = [...new Set([components].flat())];
  for (const component of chosen) {
    checkOptions({ component }, { component: wholeNumber(0, rank - 1) }, ['component']);
  }
  const codes = transposeDense(H).values;
  const values = new Float32Array(bins * frames);
  for (let bin = 0; bin < bins; bin++) {
    for (let frame = 0; frame < frames; frame++) {
      let [own, total] = [0, 0];
      for (let r = 0; r < rank; r++) total += W.values[bin * rank + r] * codes[frame * rank + r];
      for (const r of chosen) own += W.values[bin * rank + r] * codes[frame * rank + r];
      values[bin * frames + frame] = total > 0 ? own / total : chosen.length / rank;
    }
  }
  return { shape: [bins, frames], values };
}

/**
 * The sound with each frequency and time scaled by `mask`, which is shaped as its spectrogram. The
 * phase, channels, length and sample rate stay those of the sound.
 */
export function resynthesize(sound: Sound, mask: DenseMatrix, recipe: Recipe): Sound {
  checkRecipe(recipe, 'sound');
  checkSound(sound);
  const grid = framesOf(sound, recipe);
  if (mask?.shape?.join() !== [grid.bins, grid.frames].join()) {
    throw new RangeError(
      `The mask is ${mask?.shape?.join('×')}, but this sound's spectrogram is ` +
        `${grid.bins}×${grid.frames}.`,
    );
  }
  // A sound of another rate is masked as it is, by the nearest cell: resampling would lose some.
  const ratio = sound.sampleRate / recipe.sampleRate;
  const stft = new Stft(frameSizeNear(grid.size * ratio), sound.channels[0].length);
  const rows = new Int32Array(stft.bins).map((_, bin) =>
    Math.min(Math.round((bin * ratio * grid.size) / stft.size), grid.bins - 1),
  );
  const channels = sound.channels.map((original) => {
    const channel = new Float32Array(original.length);
    for (let frame = 0; frame < stft.frames; frame++) {
      const column = grid.frameAt(stft.centre(frame) / ratio);
      const spectrum = stft.analyse(original, frame);
      for (let k = 0; k < 2 * stft.bins; k++) {
        spectrum[k] *= mask.values[rows[k >> 1] * grid.frames + column];
      }
      stft.synthesise(channel, frame, spectrum);
    }
    return channel;
  });
  return { channels, sampleRate: sound.sampleRate };
}

/** The sound of each component. They add up to the original. */
export async function separate(sound: Sound, factors: Factors, recipe: Recipe): Promise<Sound[]> {
  const parts: Sound[] = [];
  for (let r = 0; r < factors.W.shape[1]; r++) {
    parts.push(resynthesize(sound, await softMask(factors, r), recipe));
  }
  return parts;
}
