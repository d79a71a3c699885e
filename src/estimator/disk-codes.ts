import { dropsFeatures } from '../analysis/filter.js';
import { codesByBlocks } from '../analysis/by-blocks.js';
import { findUnseen } from '../fit/unseen.js';
import type { DenseMatrix, DiskMatrix, HostMatrix } from '../matrix/types.js';
import type { Filter } from '../options/table.js';
import type { LossFunction } from '../objective/losses/index.js';
import { sum } from '../util/numbers.js';
import { listWarnings, type Diagnostic, type Warn } from '../util/warn.js';
import type { HostFit } from './solve.js';

/** Under a fixed W the samples are independent, so each block is read once and solved by `find`. */
export async function findDiskCodes(
  V: DiskMatrix,
  W: DenseMatrix,
  { loss, filter }: { loss: LossFunction; filter?: Filter },
  warn: Warn,
  find: (block: HostMatrix, warn: Warn) => Promise<HostFit>,
): Promise<HostFit> {
  const told = new Map<string, Diagnostic>();
  const tell: Warn = (diagnostic) => {
    if (told.has(diagnostic.code) || (diagnostic.code === 'empty-data' && V.largest > 0)) return;
    told.set(diagnostic.code, diagnostic);
    warn(diagnostic);
  };
  // Told first, for all the samples; each block would tell only of its own.
  const unseen = !loss.allowsZeroModel && !dropsFeatures(filter) && findUnseen(V, W);
  if (unseen) tell(unseen);

  const runs: Omit<HostFit, 'H'>[] = [];
  const H = await codesByBlocks(V, W.shape[1], async (samples) => {
    const { H: codes, ...run } = await find(samples, tell);
    runs.push(run);
    return codes;
  });
  const longest = runs.reduce((most, run) => (run.iterations > most.iterations ? run : most));
  const history = longest.history.map((_, i) => sum(runs.map((run) => run.history[i] ?? run.cost)));
  const cost = history.at(-1)!;
  const has = (reason: string) => runs.some((run) => run.stopReason === reason);
  return {
    ...longest,
    ...{ H, history, cost, restartCosts: [cost] },
    stopReason: (['aborted', 'maxIterations'] as const).find(has) ?? 'converged',
    deadComponents: longest.deadComponents.filter((r) =>
      runs.every((run) => run.deadComponents.includes(r)),
    ),
    ...listWarnings([...told.values()]),
  };
}
