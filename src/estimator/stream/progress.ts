import type { Known } from '../../fit/known.js';
import type { Fitted } from '../fitted.js';
import type { Journal } from '../journal.js';
import type { Settings } from '../options.js';
import type { FitDatasetOptions } from '../types.js';
import type { Sample } from './sample-list.js';
import type { Estimate } from './update.js';

/** What is settled before the first batch. */
export interface Origin {
  features?: number;
  known?: Known;
  /** The model that a warm start goes on from. */
  warm?: Fitted;
}

export interface Stream extends FitDatasetOptions, Origin {
  /** Starts a pass over the data. */
  pass(): AsyncGenerator<Sample>;
  bufferSize: number;
  settings: Settings;
  journal?: Journal;
}

/** How far a fit has come. */
export interface Place {
  fitted: Fitted;
  /** The epochs that are finished. */
  epoch: number;
  /** The samples of this epoch that are done, their cost, and the estimate from them alone. */
  position: number;
  cost: number;
  total?: Estimate;
}

export const EMPTY = 'The data has no samples.';
export const EPOCH_START = { position: 0, cost: 0, total: undefined };

export async function save(journal: Journal | undefined, { fitted, total, ...values }: Place) {
  await journal?.save(fitted, {
    values,
    matrices: total ? { epochDictionary: total.dictionary, epochUsage: total.denominator } : {},
  });
}

/** The `epoch` with which 0.2 marked a stream that it had fitted all at once, keeping no codes. */
const ALL_EPOCHS = Number.MAX_SAFE_INTEGER;

/** How far an earlier run had come. A stream that is fitted all at once resumes as `fit` does. */
export function resume(journal: Journal | undefined): Place | undefined {
  const saved = journal?.isWhole ? undefined : journal?.resume();
  if (!saved) return undefined;
  const { fitted, values, matrices } = saved;
  const { epoch, position, cost } = values;
  if (epoch === ALL_EPOCHS && fitted.stopReason !== 'converged') return void journal!.forget();
  const { epochDictionary: dictionary, epochUsage: denominator } = matrices;
  return { fitted, epoch, position, cost, total: denominator && { dictionary, denominator } };
}
