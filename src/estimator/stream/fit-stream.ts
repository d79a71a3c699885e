import type { Fitted } from '../fitted.js';
import { Journal } from '../journal.js';
import type { Settings } from '../options.js';
import { expectedBy, type Expected } from '../samples.js';
import type { BatchSource, FitDatasetOptions } from '../types.js';
import { checkFinite, readsOnce } from './batches.js';
import { fitEpochs } from './epochs.js';
import { fitOnePass } from './one-pass.js';
import { resume, type Origin } from './progress.js';
import { samplesOf } from './source.js';

const DEFAULT_BUFFER_SIZE = 2 ** 21;

/** Fits data that comes in batches, in memory that does not grow with their number. */
export async function fitStream(
  source: BatchSource,
  origin: Origin,
  settings: Settings,
  options: FitDatasetOptions,
): Promise<Fitted> {
  const { checkpoint, epochs = 1, bufferSize = DEFAULT_BUFFER_SIZE } = options;
  const once = readsOnce(source);
  if (once && epochs > 1) {
    throw new TypeError(
      `epochs is ${epochs}, but the data can be read only once. Give a function that starts it anew.`,
    );
  }
  checkFinite(source);
  const journal = await Journal.open(checkpoint, 'fitDataset', settings, origin.known);
  const place = resume(journal);
  const expected: Expected = {
    features: origin.features ?? place?.fitted.dictionary.shape[0],
    ...expectedBy(settings),
  };
  const pass = () => samplesOf(source, expected);
  const stream = { ...options, ...origin, pass, bufferSize, settings, journal };
  return once ? fitOnePass(stream, place) : fitEpochs(stream, place);
}
