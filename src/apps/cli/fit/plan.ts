import { checkPrune, pruneCodes } from '../../../analysis/prune/prune.js';
import { codesByRuns, codesFrom } from '../../../analysis/stored.js';
import { encoding } from '../../../estimator/encode.js';
import { findCodes } from '../../../estimator/find-codes.js';
import { resolveOptions } from '../../../estimator/options.js';
import { factorizeResumably } from '../../../estimator/resumable.js';
import { takeFactors, type HostFit } from '../../../estimator/solve.js';
import { factorize } from '../../../fit/factorize.js';
import { DEFAULTS } from '../../../fit/options.js';
import type { FactorizeOptions } from '../../../fit/types.js';
import { withoutUnseen } from '../../../fit/unseen.js';
import type { HostMatrix } from '../../../matrix/input.js';
import { isStored, type StoredMatrix } from '../../../matrix/stored.js';
import { withQueue } from '../../../node/spread/with-queue.js';
import { withDefaults } from '../../../util/option-checks.js';
import type { Warn } from '../../../util/warn.js';
import type { Dataset } from '../shared/dataset.js';
import { UsageError } from '../shared/errors.js';
import { say } from '../shared/messages.js';
import { solverOptions } from '../shared/solver-flags.js';
import { checkpointIn } from '../shared/checkpoint.js';
import type { FitFlags } from './flags.js';
import type { Start } from './start.js';

export interface Plan {
  options: FactorizeOptions & typeof DEFAULTS;
  fit(options: FactorizeOptions, warn: Warn): Promise<HostFit>;
}

/** With every component fixed, a fit is a transform, and runs as one. */
export function planFit(data: Dataset, { rank, init, fixed }: Start, flags: FitFlags): Plan {
  const { V, weights, input } = data;
  const { prune } = flags;
  const given = {
    rank,
    ...solverOptions(flags),
    ...input.fitOptions,
    ...(init && { init }),
    fixed,
  };
  checkPrune({ ...given, prune });
  const W = init?.W;
  if (W && !init.H && fixed.W.length === rank) {
    if (flags.queue) {
      throw new UsageError('With every component fixed, a fit runs here. Leave out --queue.');
    }
    const settings = resolveOptions({ rank, prune, ...input.fitOptions });
    return {
      options: withDefaults({ ...encoding(W, settings), ...given }, DEFAULTS),
      fit: (options, warn) => findCodes(data, W, { ...settings, onFallback: warn }, warn, options),
    };
  }
  return {
    options: withDefaults(given, DEFAULTS),
    async fit(options, warn) {
      const run = await (isStored(V)
        ? fitFromDisk(V, options, flags)
        : fitInMemory(V, { ...options, weights }));
      if (!prune) return run;
      const { W, H } = run;
      const codes = await codesByRuns(V, rank, (samples, first) =>
        pruneCodes(
          withoutUnseen(samples, W),
          { W, H: codesFrom(H, first, samples.shape[1]) },
          { ...options, prune, weights, warn },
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

async function fitInMemory(V: HostMatrix, options: FactorizeOptions): Promise<HostFit> {
  const run = await factorize(V, options);
  return { ...run, ...(await takeFactors(run)) };
}

function fitFromDisk(V: StoredMatrix, options: FactorizeOptions, flags: FitFlags) {
  const checkpoint = checkpointIn(flags.out);
  const fit = (matrix: StoredMatrix) =>
    factorizeResumably(matrix, options, checkpoint, (iteration) =>
      say(`Resuming from ${checkpoint.name}, after iteration ${iteration}.`),
    );
  const { signal, onDiagnostic } = options;
  return flags.queue ? withQueue(V, { queue: flags.queue, signal, onDiagnostic }, fit) : fit(V);
}
