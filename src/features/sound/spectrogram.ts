import { plural } from '../../io/messages.js';
import { checkDenseShape } from '../../matrix/limits.js';
import type { DenseMatrix } from '../../matrix/types.js';
import { FRAME_SIZE, type Recipe, type SoundRecipe } from '../recipe.js';
import { optionsOrRecipe } from '../shared.js';
import type { Features } from '../types.js';
import { resample, resampledLength } from './resample.js';
import { checkSound, type Sound } from './sound.js';
import { frameSizeNear, Stft } from './stft.js';

export interface SoundOptions {
  /** The samples in a frame: a power of two. The default is the one nearest to 50 ms. */
  frameSize?: number;
}

export const SOUND_CHECKS = { frameSize: FRAME_SIZE };

/** The frames in which a recipe sees a sound, once that is at the recipe's sample rate. */
export function framesOf({ channels, sampleRate }: Sound, recipe: SoundRecipe): Stft {
  const length = resampledLength(channels[0].length, sampleRate, recipe.sampleRate);
  return new Stft(recipe.frameSize, length);
}

/**
 * The magnitude spectrogram, frequencies × frames, as the RMS over the channels. With a recipe, a
 * sound of another sample rate is resampled first. Errors call the sound by `name`.
 */
export function spectrogram(
  sound: Sound,
  how: SoundOptions | Recipe = {},
  name = 'The sound',
): Features<SoundRecipe, DenseMatrix> {
  const given = optionsOrRecipe(how, 'sound', SOUND_CHECKS);
  checkSound(sound, name);
  const { channels, sampleRate } = sound;
  if (!given.recipe && channels.every((channel) => channel.every((sample) => sample === 0))) {
    throw new Error(`${name} is silent.`);
  }
  const frameSize = given.options.frameSize ?? frameSizeNear(0.05 * sampleRate);
  const recipe = given.recipe ?? { kind: 'sound', sampleRate, frameSize };
  const rate = recipe.sampleRate;
  const stft = framesOf(sound, recipe);
  const { bins, frames } = stft;
  checkDenseShape(`${name}'s spectrogram`, [bins, frames]);

  const values = new Float32Array(bins * frames);
  const signals = channels.map((channel) => resample(channel, sampleRate, rate));
  const power = new Float64Array(bins);
  for (let frame = 0; frame < frames; frame++) {
    power.fill(0);
    for (const signal of signals) {
      const spectrum = stft.analyse(signal, frame);
      for (let k = 0; k < 2 * bins; k++) power[k >> 1] += spectrum[k] ** 2;
    }
    for (let bin = 0; bin < bins; bin++) {
      values[bin * frames + frame] = Math.sqrt(power[bin] / signals.length);
    }
  }
  // Enough digits that no two frames share a name.
  const digits = Math.max(3, Math.ceil(Math.log10(rate / stft.hop)));
  return {
    matrix: { shape: [bins, frames], values },
    recipe,
    featureNames: Array.from(
      { length: bins },
      (_, k) => `${((k * rate) / stft.size).toFixed(1)} Hz`,
    ),
    // A spreadsheet would take a leading hyphen for a formula.
    sampleNames: Array.from({ length: frames }, (_, k) =>
      `${(stft.centre(k) / rate).toFixed(digits)} s`.replace('-', '−'),
    ),
    description:
      `${(channels[0].length / sampleRate).toFixed(1)} s, ${plural(channels.length, 'channel')} ` +
      `at ${sampleRate / 1000} kHz${rate === sampleRate ? '' : `, resampled to ${rate / 1000} kHz`}` +
      `; a spectrogram of ${bins}×${frames}`,
  };
}
