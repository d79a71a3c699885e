import { readPictures } from '../../../features/pictures/read-pictures.js';
import type { Recipe, TextRecipe } from '../../../features/recipe.js';
import { listNames } from '../../../features/shared.js';
import type { Sound } from '../../../features/sound/sound.js';
import { spectrogram } from '../../../features/sound/spectrogram.js';
import { readColumn } from '../../../features/text/read-column.js';
import { readTexts } from '../../../features/text/read-texts.js';
import type { Features } from '../../../features/types.js';
import type { ReadOptions } from '../../../node/read-host-matrix.js';
import { say } from '../shared/messages.js';
import { refuseStrayFlags, wrongForm, type RawFlags } from './flags.js';
import { identify, type Identified } from './identify.js';

type Flags = RawFlags & ReadOptions;

/** Prepares a sound, texts or pictures, as `model`'s data was if there is one. A matrix is left. */
export async function readRaw(path: string, flags: Flags, model?: { recipe?: Recipe }) {
  const found = await identify(path, flags, model?.recipe);
  const { form, note } = found;
  refuseStrayFlags(flags, form, path);
  if (form === 'table') return undefined;
  if (model && model.recipe?.kind !== (form === 'column' ? 'text' : form)) {
    throw wrongForm(path, form, model.recipe);
  }
  const features = await prepare(path, found, flags, model?.recipe);
  const { featureNames, sampleNames, annotations, ...made } = features;
  const description = [made.description, note].filter(Boolean).join('; ');
  say(`Read ${path}: ${description}`);
  return {
    ...made,
    description,
    rowNames: featureNames,
    columnNames: sampleNames,
    columnAnnotations: annotations,
    missing: 0,
  };
}

/** `recipe` is of the form's kind. */
async function prepare(
  path: string,
  { form, files }: Identified,
  flags: Flags,
  recipe?: Recipe,
): Promise<Features & { sound?: Sound }> {
  if (form === 'pictures') return readPictures(files, flags, recipe);
  const words = recipe as TextRecipe | undefined;
  if (form === 'text') return readTexts(files, path, flags, words);
  if (form === 'column') {
    return readColumn(files[0], flags.textColumn ?? words!.column!, flags, words);
  }
  if (files.length > 1) {
    throw new Error(
      `Give one sound at a time; ${path} holds ${listNames(files.map(({ name }) => name))}.`,
    );
  }
  const { decodeWav } = await import('../../../features/sound/wav.js');
  const [{ name, read }] = files;
  const sound = decodeWav(await read(), name);
  return {
    ...spectrogram(sound, recipe ?? { frameSize: flags.frameSize }, name),
    sound,
  };
}
