import { pruneCodes } from '../../../analysis/prune/prune.js';
import { codesByBlocks, codesFrom } from '../../../analysis/by-blocks.js';
import { consensusFit } from '../../../estimator/consensus/consensus-fit.js';
import { countStarts } from '../../../estimator/consensus/starts.js';
import { encoding } from '../../../estimator/encode.js';
import { findCodes } from '../../../estimator/find-codes.js';
import { factorizeCheckpoint } from '../../../estimator/fit-checkpoint.js';
import { resolveOptions } from '../../../estimator/options.js';
import type { Prepared } from '../../../estimator/prepare/prepared.js';
import { withPureComponents } from '../../../estimator/refine-fit.js';
import { fitOnHost, type HostFit } from '../../../estimator/solve.js';
import type { Checkpoint } from '../../../estimator/types.js';
import { DEFAULTS } from '../../../fit/options.js';
import type { FactorizeOptions } from '../../../fit/types.js';
import { withoutUnseen } from '../../../fit/unseen.js';
import { pair } from '../../../matrix/sides.js';
import type { DenseMatrix, DiskMatrix } from '../../../matrix/types.js';
import { isOnDisk } from '../../../matrix/storage.js';
import { withQueue } from '../../../node/spread/with-queue.js';
import { objectiveOf } from '../../../objective/objective.js';
import { resolveObjective } from '../../../objective/plan.js';
import { withDefaults } from '../../../util/option-checks.js';
import type { Warn } from '../../../util/warn.js';
import type { Dataset } from '../shared/dataset.js';
import { UsageError } from '../shared/errors.js';
import { say } from '../shared/messages.js';
import { lateProgress } from '../shared/progress.js';
import { solverOptions } from '../shared/solver-flags.js';
import type { FitFlags } from './flags.js';
import type { Start } from './start.js';

export interface FitMethod {
  options: FactorizeOptions & typeof DEFAULTS;
  /** The components, if they are all fixed. */
  W?: DenseMatrix;
  /** The result is in the units of the prepared data. */
  fit(data: Prepared, options: FactorizeOptions, warn: Warn): Promise<HostFit>;
}

/** With every component fixed, a fit is a transform, and runs as one. */
export function chooseMethod(
  { input }: Dataset,
  { rank, init, fixed, findsRank }: Start & { findsRank: boolean },
  flags: FitFlags,
  checkpoint: Checkpoint,
): FitMethod {
  const { prune, consensus } = flags;
  const given = {
    rank,
    restarts: 'auto' as const,
    ...solverOptions(flags, 'factorize'),
    ...(consensus && { restarts: countStarts(flags.restarts) }),
    ...input.fitOptions,
    ...(init && { init }),
    fixed,
  };
  resolveObjective({ ...given, prune });
  const onPruning = lateProgress('pruning');
  const W = init?.W;
  if (W && !init.H && fixed.W.length === rank) {
    if (flags.queue) {
      throw new UsageError('With every component fixed, a fit runs here. Leave out --queue.');
    }
    const settings = resolveOptions({ rank, prune, ...input.fitOptions });
    return {
      options: withDefaults({ ...encoding(W, settings), ...given }, DEFAULTS),
      W,
      fit(data, options, warn) {
        const start = { W: data.toPrepared('W', W) };
        const own = { ...options, init: start, onPruning };
        return findCodes(data, start.W, { ...settings, onFallback: warn }, warn, own);
      },
    };
  }
  return {
    options: withDefaults(given, DEFAULTS),
    async fit(data, options, warn) {
      const { V, weights } = data;
      const start = init && pair((side) => init[side] && data.toPrepared(side, init[side]));
      const own = { ...options, init: start ?? options.init };
      let run = await (consensus
        ? consensusFit(data, own, findsRank, warn)
        : isOnDisk(V)
          ? fitFromDisk({ ...data, V }, own, flags, checkpoint)
          : fitOnHost(V, { ...own, weights }));
      if (flags.pure) run = await withPureComponents(V, run, options, fixed.W, warn);
      if (!prune) return run;
      const { W, H, dispersion } = run;
      const objective = objectiveOf({ ...options, dispersion });
      const codes = await codesByBlocks(V, W.shape[1], async (samples, first) =>
        pruneCodes(
          await withoutUnseen(samples, W),
          { W, H: codesFrom(H, first, samples.shape[1]) },
          { ...options, objective, prune, weights, warn, onPruning },
        ),
      );
      return {
        ...run,
        H: codes,
        stopReason: options.signal?.aborted ? 'aborted' : run.stopReason,
      };
    },
  };
}

async function fitFromDisk(
  data: Prepared & { V: DiskMatrix },
  options: FactorizeOptions,
  flags: FitFlags,
  file: Checkpoint,
) {
  const { V } = data;
  const checkpoint = await factorizeCheckpoint(data, { ...options, scale: flags.scale }, file);
  const history = checkpoint.saved?.current.history;
  if (history) say(`Resuming from ${file.name}, after iteration ${history.length - 1}.`);
  const fit = (matrix: DiskMatrix) => fitOnHost(matrix, options, { checkpoint });
  const { signal, onDiagnostic } = options;
  return flags.queue ? withQueue(V, { queue: flags.queue, signal, onDiagnostic }, fit) : fit(V);
}
