import type { SavedOptions } from '../../../model/format.js';
import type { WorkerFactorization } from '../../../worker/index.js';
import type { Dataset } from '../data/types.js';
import type { DataWorker } from './data-worker.js';
import { byId, save, showFitError } from './dom.js';

export interface Outcome {
  dataset: Dataset;
  options: SavedOptions;
  result: WorkerFactorization;
}

/** Points the download buttons at a finished fit, or turns them off. */
export function offerDownloads(worker: DataWorker, outcome?: Outcome): void {
  for (const button of byId('downloads').querySelectorAll('button')) {
    button.disabled = !outcome;
    button.onclick = () => download(worker, outcome!, button.value).catch(showFitError);
  }
}

async function download(worker: DataWorker, { dataset, options, result }: Outcome, what: string) {
  const { rowNames, columnNames, title, recipe } = dataset;
  if (what === 'W' || what === 'H') {
    const names = what === 'W' ? rowNames : columnNames;
    return save(await worker.run('factorFile', what, result[what], names), `${what}.csv`);
  }
  const { W: dictionary, history, stopReason } = result;
  const metadata = { source: title };
  const model = {
    dictionary,
    featureNames: rowNames,
    recipe,
    options,
    history,
    stopReason,
    metadata,
  };
  save(await worker.run('modelFile', model), 'model.nmf');
}
