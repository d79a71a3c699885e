import { Option, type Command } from 'commander';
import { PICTURE_CHECKS, type PictureOptions } from '../../../features/pictures/pixels.js';
import type { Recipe, Split } from '../../../features/recipe.js';
import { SOUND_CHECKS, type SoundOptions } from '../../../features/sound/spectrogram.js';
import { TEXT_CHECKS, type TextOptions } from '../../../features/text/count-words.js';
import { COLUMN_LAYOUT } from '../../../features/text/layout.js';
import { READ_OPTIONS } from '../../../io/options.js';
import { UsageError } from '../shared/errors.js';
import { numberFlag } from '../shared/flag-values.js';

export interface RawFlags extends SoundOptions, TextOptions, PictureOptions {
  textColumn?: string;
  split?: Split;
}

/** What the command's file turns out to be. */
export type Form = Recipe['kind'] | 'column' | 'table';

const NOUNS: Record<Form, string> = {
  sound: 'a sound',
  text: 'text files',
  pictures: 'pictures',
  column: "a table's text column",
  table: 'a matrix',
};

/** The flags that pick the documents, and those that make the recipe, with the forms they suit. */
const CHOOSING: [Option, ...Form[]][] = [
  [
    new Option(
      '--text-column <name>',
      "count the words in a table's column: each row is a document",
    ),
    'column',
  ],
  [
    new Option(
      '--split <unit>',
      'read the file or folder as text, with this as a document',
    ).choices(['file', 'paragraph', 'line']),
    'text',
  ],
];
const PREPARING: typeof CHOOSING = [
  [
    new Option(
      '--max-words <count>',
      'keep the words that are in most documents (default: 20000)',
    ).argParser(numberFlag(TEXT_CHECKS.maxWords)),
    'text',
    'column',
  ],
  [
    new Option('--keep-common-words', 'keep "the", "and" and words in nearly every document'),
    'text',
    'column',
  ],
  [
    new Option(
      '--size <pixels>',
      "shrink pictures' longer side to this (default: 64, or 384 for patches)",
    ).argParser(numberFlag(PICTURE_CHECKS.size)),
    'pictures',
  ],
  [
    new Option(
      '--patch <pixels>',
      'cut pictures into squares of this side (default: 12 for a lone picture)',
    ).argParser(numberFlag(PICTURE_CHECKS.patch)),
    'pictures',
  ],
  [new Option('--invert', 'make ink large and paper 0'), 'pictures'],
  [
    new Option(
      '--frame-size <samples>',
      "the length of a sound's frames (default: about 50 ms)",
    ).argParser(numberFlag(SOUND_CHECKS.frameSize)),
    'sound',
  ],
];

export function addRawFlags(command: Command): void {
  // In transform, the model's recipe says how to prepare the data.
  const flags = command.name() === 'transform' ? CHOOSING : [...CHOOSING, ...PREPARING];
  for (const [option] of flags) command.addOption(option.helpGroup('Sound, text and pictures:'));
}

/** A flag that would do nothing to this input is a mistake. */
export function refuseStrayFlags(flags: object, form: Form, path: string): void {
  const refuse = (key: string, flag: string | undefined, forms: Form[]) => {
    if (Reflect.get(flags, key) === undefined || forms.includes(form)) return;
    throw new UsageError(
      `${flag} is for ${NOUNS[forms[0]]}, but ${path} is read as ${NOUNS[form]}.`,
    );
  };
  for (const [option, ...forms] of [...CHOOSING, ...PREPARING]) {
    refuse(option.attributeName(), option.long, forms);
  }
  for (const { key, flag } of READ_OPTIONS) {
    const forms: Form[] = COLUMN_LAYOUT.some((it) => it === key) ? ['table', 'column'] : ['table'];
    refuse(key, flag, key === 'encoding' ? [...forms, 'text'] : forms);
  }
}

export function wrongForm(path: string, form: Form, recipe: Recipe | undefined): Error {
  const source = recipe
    ? NOUNS[recipe.kind]
    : 'a matrix, and has no recipe for preparing such data';
  return new Error(`${path} is read as ${NOUNS[form]}, but the model was fitted to ${source}.`);
}
