import { assess, type Assessment } from '../../../analysis/assess.js';
import type { Prepared } from '../../../estimator/prepare/prepared.js';
import type { HostFit } from '../../../estimator/solve.js';
import { DEFAULTS } from '../../../fit/options.js';
import type { FactorizeOptions, Progress } from '../../../fit/types.js';
import { plural } from '../../../io/messages.js';
import type { SavedOptions } from '../../../model/types.js';
import { lossOf } from '../../../objective/losses/index.js';
import { objectiveOf, withPenalties } from '../../../objective/objective.js';
import { formatNumber, formatPercent } from '../../report/format.js';
import { withDefaults } from '../../../util/option-checks.js';
import { diagnose, withoutRepeats, type Warn } from '../../../util/warn.js';
import { say } from './messages.js';
import { duration, startProgress } from './progress.js';

/** A finished fit. Its cost includes the penalties. */
export type Solution = HostFit & Assessment & { seconds: number };

/**
 * Runs `fit` with a progress line, and says how it ended. `fit` gets the options with callbacks. The
 * factors stay in the units of the prepared data.
 */
export async function solve(
  data: Prepared & { warn: Warn },
  {
    prune,
    pure,
    filter,
    ...options
  }: FactorizeOptions & Pick<SavedOptions, 'prune' | 'pure' | 'filter'>,
  fit: (options: FactorizeOptions, warn: Warn) => Promise<HostFit>,
): Promise<Solution> {
  const warn = withoutRepeats(data.warn);
  const began = performance.now();
  const { onIteration, finish } = watch(options);
  const result = await fit({ ...options, onIteration, onDiagnostic: warn }, warn).finally(finish);
  const seconds = (performance.now() - began) / 1000;

  const { loss, kernels, threads } = options;
  const { dispersion, stability } = result;
  const assessment = await assess(data, result, {
    loss,
    dispersion,
    filter,
    kernels,
    threads,
    onFallback: warn,
  });
  const cost =
    prune || pure ? withPenalties(assessment.cost, objectiveOf(options), result) : result.cost;
  const solution = { ...result, ...data.withOwnTotals(assessment), cost, seconds };
  say(describeEnding(solution, options));
  if (dispersion !== undefined && options.dispersion === undefined) {
    say(
      `The dispersion is estimated at ${dispersion}${dispersion ? '' : ', as for Poisson counts'}.`,
    );
  }
  if (stability)
    say(
      `Stability of the ${plural(stability.length, 'component')}: ${stability.map((it) => formatNumber(it, 2)).join(', ')}.`,
    );
  if (result.stopReason === 'aborted') {
    warn(
      diagnose('interrupted', {}, 'The fit was interrupted; this is its best result up to then.'),
    );
  } else if (prune) {
    const [rank, samples] = result.H.shape;
    const mean = result.H.values.filter(Boolean).length / samples;
    say(
      `After pruning, a sample uses ${formatNumber(mean, 2)} of ${plural(rank, 'component')} on average.`,
    );
  }
  return solution;
}

function watch(options: FactorizeOptions) {
  const { maxIterations, restarts, tolerance } = withDefaults(options, DEFAULTS);
  const line = startProgress(tolerance > 0 ? 'at most' : 'about');
  let done = 0;
  return {
    finish: line.finish,
    onIteration({ iteration, cost, restart }: Progress) {
      const [starts, of] = restarts === 'auto' ? [restart + 1, ''] : [restarts, `/${restarts}`];
      const left = (starts - restart) * maxIterations - iteration;
      const start = starts > 1 ? `start ${restart + 1}${of}, ` : '';
      done++;
      line.update(
        done,
        done + left,
        `${start}iteration ${iteration}/${maxIterations}, cost ${formatNumber(cost, 6)}`,
      );
    },
  };
}

const ENDINGS = { converged: 'Converged', maxIterations: 'Stopped', aborted: 'Interrupted' };

function describeEnding(solution: Solution, { loss }: FactorizeOptions): string {
  const { stopReason, iterations, seconds, cost, devianceExplained, restartCosts, seed } = solution;
  const starts = `the best of ${restartCosts.length} starts${solution.stability ? ' that were pooled' : ''}`;
  const best = restartCosts.length > 1 ? ` from seed ${seed}, ${starts}` : '';
  const explained = Number.isFinite(devianceExplained)
    ? `, ${formatPercent(devianceExplained)} of the ${lossOf(loss).words.score} explained`
    : '';
  return (
    `${ENDINGS[stopReason]} after ${plural(iterations, 'iteration')}${best} (${duration(seconds)}): ` +
    `cost ${formatNumber(cost, 6)}${explained}.`
  );
}
