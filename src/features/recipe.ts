// Models hold a recipe, so tfjs-nmf/core includes this file: it must import no decoder.
import * as is from '../util/option-checks.js';
import { checkOptions, isObject, type Check } from '../util/option-checks.js';

/** Features are the `frameSize / 2 + 1` frequencies of a magnitude spectrogram. */
export interface SoundRecipe {
  kind: 'sound';
  sampleRate: number;
  frameSize: number;
}

export type Split = 'file' | 'paragraph' | 'line';

/** Features are counts of `words`. */
export interface TextRecipe {
  kind: 'text';
  words: readonly string[];
  /** The edition of the rules for what counts as a word. Default 1. */
  edition?: 1 | 2;
  /** What a document was, if they came from files. */
  split?: Split;
  /** The column that held the documents, if they came from a table. */
  column?: string;
}

/** Features are pixels from 0 to 255, row by row, with their colours side by side. */
export interface PictureRecipe {
  kind: 'pictures';
  width: number;
  height: number;
  channels: 1 | 3;
  invert?: boolean;
  /** Samples are patches, cut from pictures whose longer side is shrunk to at most this. */
  patchesFrom?: number;
}

/** How raw data became a matrix, as plain JSON. With it, new data gets the same features. */
export type Recipe = SoundRecipe | TextRecipe | PictureRecipe;

export const FRAME_SIZES = [16, 65_536] as const;
export const FRAME_SIZE: Check = [
  (value) =>
    is.wholeNumber(...FRAME_SIZES)[0](value) && Number.isInteger(Math.log2(value as number)),
  `a power of two from ${FRAME_SIZES.join(' to ')}`,
];
export const SAMPLE_RATE = is.wholeNumber(1, 768_000);
const SPLIT = is.oneOf('file', 'paragraph', 'line');
const CHANNELS: Check = [(value) => value === 1 || value === 3, '1 or 3'];

const [isString] = is.anyString;
const WORDS: Check = [
  (value) => Array.isArray(value) && value.every(isString) && new Set(value).size === value.length,
  'a list of different strings',
];

type Checks = Record<string, Check>;

const KINDS: Record<Recipe['kind'], [required: Checks, optional?: Checks]> = {
  sound: [{ sampleRate: SAMPLE_RATE, frameSize: FRAME_SIZE }],
  text: [{ words: WORDS }, { edition: is.wholeNumber(1, 2), split: SPLIT, column: is.anyString }],
  pictures: [
    { width: is.wholeNumber(1), height: is.wholeNumber(1), channels: CHANNELS },
    { invert: is.trueOrFalse, patchesFrom: is.wholeNumber(1) },
  ],
};

/** Throws unless this release can follow the recipe to the letter. An unknown key is refused. */
export function checkRecipe<Kind extends Recipe['kind']>(
  recipe: unknown,
  kind?: Kind,
): asserts recipe is Extract<Recipe, { kind: Kind }> {
  try {
    const checks = { kind: is.oneOf(...(kind ? [kind] : Object.keys(KINDS))) };
    checkOptions({ kind: isObject(recipe) ? recipe.kind : undefined }, checks, ['kind']);
    const [required, optional] = KINDS[(recipe as Recipe).kind];
    checkOptions(recipe, { ...checks, ...required, ...optional }, Object.keys(required));
  } catch (cause) {
    throw new TypeError(`The recipe cannot be used: ${(cause as Error).message}`, { cause });
  }
}

/** The rows of the matrices that a recipe makes. */
export function featureCount(recipe: Recipe): number {
  if (recipe.kind === 'sound') return recipe.frameSize / 2 + 1;
  if (recipe.kind === 'text') return recipe.words.length;
  return recipe.width * recipe.height * recipe.channels;
}
