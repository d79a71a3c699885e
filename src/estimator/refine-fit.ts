import { pureComponents } from '../analysis/pure/refine.js';
import type { FactorizeOptions } from '../fit/types.js';
import type { AnyMatrix } from '../matrix/types.js';
import { optionsIn } from '../options/select.js';
import type { Warn } from '../util/warn.js';
import { findCodes } from './find-codes.js';
import { resolveOptions } from './options.js';
import type { HostFit } from './solve.js';

/** The fit with its components moved to the purest samples, and the codes for those. Its costs stay. */
export async function withPureComponents(
  V: AnyMatrix,
  fit: HostFit,
  options: FactorizeOptions,
  fixed: readonly number[],
  warn: Warn,
): Promise<HostFit> {
  if (fit.stopReason === 'aborted') return fit;
  const W = await pureComponents(V, fit, fixed, warn);
  const settings = resolveOptions({
    ...optionsIn('estimator', options),
    rank: W.shape[1],
    dispersion: fit.dispersion,
    init: undefined,
  });
  const { H } = await findCodes({ V }, W, { ...settings, onFallback: warn }, warn);
  return { ...fit, W, H };
}
