// The one way to codes under a fixed dictionary: the estimator's `transform`, the command of that
// name, and `fit` with every component fixed.
import { alignDictionary, type AlignOptions, type Dictionary } from '../analysis/align.js';
import { observed, selectData, withinReach, type AnyData } from '../analysis/filter.js';
import type { Lines } from '../analysis/names.js';
import { pruneCodes, type PruneOptions } from '../analysis/prune/prune.js';
import type { FactorizeOptions } from '../fit/types.js';
import type { DenseMatrix } from '../matrix/types.js';
import { objectiveOf } from '../objective/objective.js';
import { resolveObjective } from '../objective/plan.js';
import { isOnDisk, storageOf } from '../matrix/storage.js';
import { sum } from '../util/numbers.js';
import { isObject } from '../util/option-checks.js';
import { diagnose, type Warn } from '../util/warn.js';
import { encodeEvenly, encoding } from './encode.js';
import type { Settings } from './options.js';
import { solve, type HostFit } from './solve.js';
import { findDiskCodes } from './disk-codes.js';

/** Samples under this share of the mean total hardly count in the stopping rule. */
const FAINT = 0.1;

/** The samples and the dictionary, with the same features in the same order. */
export function alignSamples(
  { V, weights }: AnyData,
  lines: Lines,
  dictionary: Dictionary,
  options: AlignOptions,
) {
  const aligned = alignDictionary(dictionary, lines, options);
  const [height] = aligned.W.shape;
  if (height > lines.count && weights) {
    throw new Error(
      `${lines.source} lacks features that are to be read as 0, and they have no weights. Give ` +
        'them in both, or skip them.',
    );
  }
  return { ...aligned, samples: { V: storageOf(V).withEmptyRows(height), weights } };
}

const DOUBTS = ['not-converged', 'ill-conditioned', 'rounding-limit'];
const FOR_TRANSFORM: Record<string, string> = {
  maxIterations: 'transformIterations',
  tolerance: 'transformTolerance',
};

/** Passes on the warnings that codes may be wrong, with the names of the options that apply. */
const doubtsTo =
  (warn: Warn, options: object): Warn =>
  ({ code, details, parts }) => {
    const named = parts.map((part) =>
      isObject(part) && 'option' in part && !(part.option in options)
        ? { option: FOR_TRANSFORM[part.option] }
        : part,
    );
    if (DOUBTS.includes(code)) warn(diagnose(code, details, ...named));
  };

/** The best codes for W, pruned if the settings say so. `options` go over the settings. */
export async function findCodes(
  { V: all, weights }: AnyData,
  W: DenseMatrix,
  settings: Settings,
  warn: Warn,
  {
    onIteration,
    onPruning,
    ...options
  }: Partial<FactorizeOptions & Pick<PruneOptions, 'onPruning'>> = {},
): Promise<HostFit> {
  const { prune, filter } = settings;
  // Pruning takes the place of the log penalty.
  const chosen = { ...encoding(W, settings), ...options, ...(prune && { logH: 0 }) };
  const objective = resolveObjective({ ...chosen, prune, storage: storageOf(all).kind });
  const model = { loss: objective.loss, filter };
  if (isOnDisk(all)) {
    return findDiskCodes(all, W, model, warn, (V, tell) =>
      findCodes({ V }, W, settings, tell, {
        ...options,
        onDiagnostic: options.onDiagnostic && tell,
      }),
    );
  }
  const V = await withinReach(observed({ V: all, weights }), W, model, warn);
  const run = await solve({ V, weights }, settings, {
    ...chosen,
    onIteration,
    onDiagnostic: options.onDiagnostic ?? doubtsTo(warn, options),
  });
  const { dispersion } = run;
  let { H } = run;

  const totals = storageOf(V).totals(1);
  const least = (FAINT * sum(totals)) / totals.length;
  const faint = [...totals.keys()].filter((t) => totals[t] > 0 && totals[t] < least);
  if (faint.length > 0 && !options.signal?.aborted) {
    const again = {
      ...options,
      dispersion,
      logH: chosen.logH,
      onDiagnostic: doubtsTo(warn, options),
    };
    const codes = await encodeEvenly(selectData({ V, weights }, 1, faint), W, settings, again);
    const { values } = (H = { ...H, values: H.values.slice() });
    codes.values.forEach((value, k) => {
      values[Math.floor(k / faint.length) * totals.length + faint[k % faint.length]] = value;
    });
  }
  if (prune) {
    const how = { ...options, objective: objectiveOf({ ...chosen, dispersion }), prune, weights };
    H = await pruneCodes(V, { W, H }, { ...how, warn, onPruning });
  }
  return { ...run, W, H, stopReason: options.signal?.aborted ? 'aborted' : run.stopReason };
}
