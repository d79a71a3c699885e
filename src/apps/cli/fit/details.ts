import type { DEFAULTS } from '../../../fit/options.js';
import type { FactorizeOptions } from '../../../fit/types.js';
import { plural, quote } from '../../../io/messages.js';
import { nameOf } from '../../../node/paths.js';
import { describePenalties, formatNumber } from '../../report/format.js';
import type { FitFlags } from './flags.js';
import type { Dataset } from '../shared/dataset.js';
import { filterOf } from '../shared/analysis-flags.js';
import { describePreset } from '../shared/prepare-flags.js';
import { duration } from '../shared/progress.js';
import type { Solution } from '../shared/solve.js';
import { WORDING } from '../shared/terms.js';

/** The facts at the end of a report. It is passed around, so it names files without their folders. */
export function fitDetails(
  { input, kept }: Dataset,
  flags: FitFlags,
  options: FactorizeOptions & typeof DEFAULTS,
  solution: Solution,
  version: string,
): [string, string][] {
  const { solver, init, tolerance, maxIterations, epsilon, alpha } = options;
  const { cost, seed, restartCosts, seconds, backend, kernels, instructions, threads } = solution;
  const { dispersion } = solution;
  const given = (side: string, path?: string, fix?: true | string) =>
    path
      ? [`${side} from ${nameOf(path)}${fix ? `, ${fix === true ? 'all' : fix} fixed` : ''}`]
      : [];
  const start =
    typeof init === 'string'
      ? [init]
      : [...given('W', flags.initW, flags.fixW), ...given('H', flags.initH, flags.fixH)];
  const costs = [...restartCosts].sort((a, b) => a - b).map((each) => formatNumber(each, 6));
  const filters = Object.entries(filterOf(flags)).map(([key, value]) =>
    WORDING.choice(key, `${value}`),
  );
  const details = {
    Data: `${nameOf(input.path)}: ${input.description}`,
    'Missing cells':
      input.missing > 0 && (input.fitOptions.missing ? 'left out of the fit' : 'read as 0'),
    Weights: flags.weights && nameOf(flags.weights),
    Filters:
      filters.length > 0 &&
      `${filters.join(', ')}: ${plural(kept[0].length, 'feature')} and ${plural(kept[1].length, 'sample')} kept`,
    Preset: flags.preset && describePreset(flags.preset, flags, ['estimator']),
    Scale: flags.scale !== 'none' && flags.scale,
    Batches: flags.batch && `corrected, by the annotation ${quote(flags.batch)}`,
    Annotations: flags.annotations && nameOf(flags.annotations),
    'Pure samples': flags.pure && 'the components were moved to them after the fit',
    'Components taken': flags.use,
    Pruning:
      flags.prune &&
      `least gain ${flags.prune === true ? 'by default' : flags.prune === 'cohort' ? 'by the cohort' : flags.prune}`,
    Dispersion:
      dispersion !== undefined &&
      `${dispersion}${flags.dispersion === undefined ? ', estimated' : ''}`,
    Rank: flags.rank === 'auto' && 'found from the data',
    Reference: flags.reference && nameOf(flags.reference),
    Solver: solver === 'dna' ? `dna, epsilon ${epsilon}, alpha ${alpha}` : solver,
    Start: [...start, `seed ${seed}`].join('; '),
    Restarts:
      costs.length > 1 &&
      (flags.consensus
        ? `the consensus of ${costs.length}; stability is the share of them that found a component`
        : options.restarts === 'auto'
          ? `the winner of a race of ${costs.length}`
          : `the best of ${costs.length}, whose costs ran from ${costs[0]} to ${costs.at(-1)}`),
    Stopping: `tolerance ${tolerance}, at most ${plural(maxIterations, 'iteration')}`,
    Penalties: describePenalties(options) || 'none',
    'Final cost': formatNumber(cost, 6),
    Computed: `in ${duration(seconds)} on the ${backend} backend, ${kernels} kernels${instructions ? ` (${instructions})` : ''}, ${plural(threads, 'thread')}`,
    Version: `tfjs-nmf ${version}, ${new Date().toISOString().slice(0, 10)}`,
  };
  return Object.entries(details).filter((entry): entry is [string, string] => !!entry[1]);
}
