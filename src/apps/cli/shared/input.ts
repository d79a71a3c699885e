import { Option, type Command } from 'commander';
import type { Recipe } from '../../../features/recipe.js';
import { withoutSilence } from '../../../features/sound/silence.js';
import type { Loss } from '../../../objective/losses/index.js';
import type { Sound } from '../../../features/sound/sound.js';
import { asFlags, partsOf, spell } from '../../../io/advice.js';
import { plural } from '../../../io/messages.js';
import { checkOptions } from '../../../io/options.js';
import type { ParsedMatrix } from '../../../io/types.js';
import type { HostMatrix } from '../../../matrix/types.js';
import type { ReadOptions } from '../../../node/read-host-matrix.js';
import { addRawFlags, type RawFlags } from '../raw/flags.js';
import { UsageError } from './errors.js';
import { choiceFlag } from './flag-values.js';
import { say } from './messages.js';
import {
  readWithDataFlags,
  readingFlags,
  readOptions,
  type ReadingFlags,
} from './reading-flags.js';
import { fromCell } from '../../../io/write/spreadsheet-text.js';
import type { Shape } from '../../../matrix/limits.js';

const POLICIES = ['skip', 'zero', 'error'] as const;

export interface InputFlags extends ReadingFlags, RawFlags {
  missing: (typeof POLICIES)[number];
}

export interface Input<Matrix = HostMatrix> extends ParsedMatrix<Matrix> {
  path: string;
  /** How raw data became the matrix. */
  recipe?: Recipe;
  sound?: Sound;
  /** To spread into the options of a fit. */
  fitOptions: { missing?: 'nan' };
}

export const FILE_HELP =
  'a table (CSV, TSV, .xlsx, Parquet), .h5ad, .h5, .loom, Matrix Market, .npy, .npz, .mat or a 10x folder; a WAV file; or a folder of texts or pictures';

/** Declares the flags that `readInput` takes. */
export function addInputFlags(command: Command): Command {
  const add = (option: Option) => command.addOption(option.helpGroup('Reading the file:'));
  readingFlags().forEach(add);
  addRawFlags(command);
  return add(
    new Option('--missing <policy>', 'leave missing cells out of the fit, read them as 0, or stop')
      .choices(POLICIES)
      // The library's word for skipping is accepted too.
      .argParser((text) => (text === 'nan' ? 'skip' : choiceFlag(POLICIES)(text)))
      .default('skip'),
  );
}

async function read(path: string, options: ReadOptions): Promise<ParsedMatrix> {
  try {
    checkOptions({ ...options, rowNamesFile: undefined, columnNamesFile: undefined });
  } catch (error) {
    throw new UsageError(spell(partsOf(error), asFlags));
  }
  const { readHostMatrix } = await import('../../../node/read-host-matrix.js');
  return readHostMatrix(path, options);
}

export async function readFile(path: string, options: ReadOptions = {}): Promise<ParsedMatrix> {
  return received(path, await read(path, options));
}

/** Reads a file that goes with the data, such as weights or a known factor. */
export function readCompanionFile(path: string, flags: ReadingFlags, own: ReadOptions = {}) {
  return readWithDataFlags(path, own, flags, (options) => readFile(path, options));
}

export function sayShape([features, samples]: Shape): void {
  say(`${plural(features, 'feature')} (rows) × ${plural(samples, 'sample')} (columns)`);
}

/** Says what was read. Names that this tool wrote come back as they were. */
export function received<Matrix>(path: string, parsed: ParsedMatrix<Matrix>): ParsedMatrix<Matrix> {
  say(`Read ${path}: ${parsed.description}`);
  const [rowNames, columnNames] = [parsed.rowNames, parsed.columnNames].map((names) =>
    names?.map(fromCell),
  );
  return { ...parsed, rowNames, columnNames };
}

/** Reads the data of a command, and settles its missing cells. Raw data follows `model`'s recipe. */
export async function readInput(
  path: string,
  flags: InputFlags & { loss?: Loss },
  model?: { recipe?: Recipe; options: { loss?: Loss } },
): Promise<Input> {
  const { readRaw } = await import('../raw/read-raw.js');
  const raw = await readRaw(path, flags, model);
  if (raw) {
    const matrix = raw.sound && withoutSilence(raw.matrix, (model?.options ?? flags).loss);
    if (!matrix) return { ...raw, format: 'table', path, fitOptions: {} };
    say('Leaving the digital silence out of the fit, as this loss cannot fit a zero.');
    return { ...raw, matrix, format: 'table', path, fitOptions: { missing: 'nan' } };
  }

  const parsed = await readFile(path, readOptions(flags));
  const { shape, values } = parsed.matrix;
  sayShape(shape);
  if (parsed.missing === 0) return { ...parsed, path, fitOptions: {} };

  const cells = plural(parsed.missing, 'missing cell');
  if (flags.missing === 'error') {
    const first = await firstMissing(parsed);
    throw new Error(`${path} has ${cells}, starting at ${first}. Use --missing skip or zero.`);
  }
  if (flags.missing === 'zero') {
    for (let k = 0; k < values.length; k++) if (Number.isNaN(values[k])) values[k] = 0;
    say(`Reading ${cells} as 0.`);
    return { ...parsed, path, fitOptions: {} };
  }
  say(`Leaving ${cells} out of the fit; if missing means 0, use --missing zero.`);
  return { ...parsed, path, fitOptions: { missing: 'nan' } };
}

async function firstMissing({ matrix, rowNames, columnNames }: ParsedMatrix): Promise<string> {
  const { forEachEntry } = await import('../../../matrix/storage.js');
  const label = (at: number, names?: string[]) => (names ? `"${names[at]}"` : at + 1);
  let place = '';
  forEachEntry(matrix, (value, row, column) => {
    if (!Number.isNaN(value)) return;
    place ||= `feature ${label(row, rowNames)}, sample ${label(column, columnNames)}`;
  });
  return place;
}
