import type { Frame } from '../../../features/pictures/draw.js';
import type { PictureOptions } from '../../../features/pictures/pixels.js';
import type { Recipe } from '../../../features/recipe.js';
import type { Kind } from '../../../features/sort-files.js';
import type { Sound } from '../../../features/sound/sound.js';
import type { SoundOptions } from '../../../features/sound/spectrogram.js';
import type { TextSettings } from '../../../features/text/read-texts.js';
import type { ParseOptions } from '../../../io/options.js';
import type { HostMatrix } from '../../../matrix/types.js';

export type { Kind };

/** An input as a matrix with one sample per column, and what is needed to show its parts. */
export interface Dataset {
  kind: Kind;
  title: string;
  description: string;
  matrix: HostMatrix;
  /** The rank to begin with. */
  rank: number;
  rowNames?: string[];
  columnNames?: string[];
  /** What is known of each sample beside its name, such as its class. */
  labels?: string[];
  /** How each document begins. */
  excerpts?: string[];
  hasMissing?: boolean;
  recipe?: Recipe;
  frame?: Frame;
  sound?: Sound;
}

/** What the user may settle about the files. Each kind reads its own keys. */
export interface ReadSettings
  extends
    Omit<ParseOptions, 'rowNamesFile' | 'columnNamesFile'>,
    TextSettings,
    PictureOptions,
    SoundOptions {
  textColumn?: string;
  readAs?: 'table' | 'text';
  rowNamesFile?: File;
  columnNamesFile?: File;
}
