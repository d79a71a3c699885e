import { findsOwnRank } from '../../../estimator/consensus/consensus-fit.js';
import type { BatchLabels } from '../../../estimator/prepare/batches.js';
import { FIRST_RANK } from '../../../options/table.js';
import { chooseRank } from '../../../survey/choose-rank.js';
import { startBackend } from '../shared/backend.js';
import type { Dataset } from '../shared/dataset.js';
import { say } from '../shared/messages.js';
import { startProgress } from '../shared/progress.js';
import { solverOptions } from '../shared/solver-flags.js';
import type { FitFlags } from './flags.js';

/** The rank to fit at, after any survey. If a consensus `findsRank`, it is where the search begins. */
export async function rankFor(data: Dataset, flags: FitFlags, batch?: BatchLabels) {
  const { rank, scale, threads } = flags;
  if (rank !== 'auto') return { rank, findsRank: false };
  if (findsOwnRank(flags)) return { rank: FIRST_RANK, findsRank: true };
  // The survey's fits run on the CPU, whatever the fit that follows runs on.
  await startBackend({ backend: 'cpu' });
  const { runOnCores } = await import('../../../node/survey/run-on-cores.js');
  say('Surveying ranks, to choose one.');
  const line = startProgress();
  const chosen = await chooseRank(
    data,
    {
      ...solverOptions(flags, 'survey'),
      ...data.input.fitOptions,
      ...{ scale, batch, threads },
      onProgress: ({ done, total }) => line.update(done, total, `${done} of ${total} fits`),
    },
    data.warn,
    runOnCores,
  ).finally(line.finish);
  say(`Chose rank ${chosen.rank}. ${chosen.reason}`);
  return { ...chosen, findsRank: false };
}
