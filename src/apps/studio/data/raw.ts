import { readPictures as readPixels } from '../../../features/pictures/read-pictures.js';
import type { Recipe } from '../../../features/recipe.js';
import { resynthesize, softMask } from '../../../features/sound/separate.js';
import type { Sound } from '../../../features/sound/sound.js';
import { spectrogram } from '../../../features/sound/spectrogram.js';
import { encodeWav } from '../../../features/sound/wav.js';
import { readColumn } from '../../../features/text/read-column.js';
import { readTexts as readWords } from '../../../features/text/read-texts.js';
import type { Features } from '../../../features/types.js';
import type { HostFactors } from '../../../worker/types.js';
import { labelsOf, sourceOf, titleOf } from './files.js';
import type { Dataset, ReadSettings } from './types.js';

const RANKS = { pictures: 16, text: 8, sound: 8 };

export function datasetOf(title: string, features: Features & { excerpts?: string[] }): Dataset {
  const { matrix, recipe, description, featureNames, sampleNames, excerpts } = features;
  return {
    kind: recipe.kind,
    title,
    description,
    matrix,
    recipe,
    rank: RANKS[recipe.kind],
    rowNames: featureNames,
    columnNames: sampleNames,
    excerpts,
    frame: recipe.kind === 'pictures' ? recipe : undefined,
  };
}

export async function readPictures(files: File[], settings: ReadSettings): Promise<Dataset> {
  return datasetOf(titleOf(files, 'picture'), await readPixels(files.map(sourceOf), settings));
}

export async function readTexts(files: File[], settings: ReadSettings): Promise<Dataset> {
  const title = titleOf(files, 'text file');
  return datasetOf(title, await readWords(files.map(sourceOf), title, settings));
}

export async function readTextColumn(
  file: File,
  column: string,
  settings: ReadSettings,
): Promise<Dataset> {
  const documents = await readColumn(sourceOf(file), column, settings);
  return { ...datasetOf(file.name, documents), labels: labelsOf(documents.annotations) };
}

export function readSound(title: string, sound: Sound, { frameSize }: ReadSettings = {}): Dataset {
  return { ...datasetOf(title, spectrogram(sound, { frameSize }, title)), sound };
}

export const wavFile = (sound: Sound) => new Blob([encodeWav(sound)], { type: 'audio/wav' });

export async function partWav(sound: Sound, recipe: Recipe, fit: HostFactors, part: number) {
  return wavFile(resynthesize(sound, await softMask(fit, part), recipe));
}
