import { SAMPLES } from '../samples/index.js';
import { factorFile, modelFile } from './exports.js';
import { readTableOrPictures } from './pixel-table.js';
import { partWav, readPictures, readSound, readTextColumn, readTexts, wavFile } from './raw.js';
import { sortFiles } from './sort-files.js';
import type { Kind, ReadSettings } from './types.js';

const READERS = {
  pictures: readPictures,
  text: readTexts,
  async table(files: File[], settings: ReadSettings) {
    const { textColumn } = settings;
    if (textColumn === undefined) return readTableOrPictures(files, settings);
    if (files.length > 1) throw new Error('A column of text is read from one table at a time.');
    return readTextColumn(files[0], textColumn, settings);
  },
};

/** What the page asks of the data worker. None of it keeps state. */
export const TASKS = {
  sortFiles,
  sample: async (kind: Kind) => SAMPLES[kind](),
  read: async (kind: keyof typeof READERS, files: File[], settings: ReadSettings) =>
    READERS[kind](files, settings),
  readSound,
  wavFile,
  partWav,
  factorFile,
  modelFile,
};
