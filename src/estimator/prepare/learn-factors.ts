// The quick fits that learn the batches' factors. They are under KL and have no penalties, whatever
// the fit that follows.
import { codesByBlocks } from '../../analysis/by-blocks.js';
import { sampleShares } from '../../analysis/shares.js';
import type { FactorizeOptions } from '../../fit/types.js';
import { imputed } from '../../matrix/column.js';
import { transposeDense } from '../../matrix/dense.js';
import { pair, type Pair } from '../../matrix/sides.js';
import { storageOf } from '../../matrix/storage.js';
import type { AnyMatrix, DenseMatrix } from '../../matrix/types.js';
import type { Scale } from '../../options/table.js';
import type { Warn } from '../../util/warn.js';
import { shareThread } from '../../util/yield.js';
import { fitOnHost } from '../solve.js';
import { centred, factorsOver, pilotData } from './batch-factors.js';
import type { Batches } from './batches.js';
import { clusterTotals, matchBatches } from './match-batches.js';
import { dividedBy, ones, rescale, scalingOf, type Scaling } from './scaling.js';
import { unsharedParts, warnOfUnlike } from './unlike.js';

export interface PilotOptions extends Pick<
  FactorizeOptions,
  'rank' | 'seed' | 'missing' | 'kernels' | 'threads' | 'signal'
> {
  scale: Scale;
  warn: Warn;
  onFallback?: Warn;
}

const QUICK = { tolerance: 1e-3, maxIterations: 30, onIteration: shareThread, onWarning() {} };

const sharesOf = (fit: Pair<DenseMatrix>) => transposeDense(sampleShares(fit));

function quickFit(V: AnyMatrix, options: PilotOptions, start?: Partial<FactorizeOptions>) {
  const { rank, seed, missing, kernels, threads, signal, onFallback } = options;
  const chosen = { rank, seed, missing, kernels, threads, signal, ...QUICK, ...start };
  return fitOnHost(V, chosen, { onFallback });
}

/**
 * The factors that make the batches alike, with a geometric mean of 1 for each feature, and the
 * clusters to which a later batch is matched.
 */
export async function learnFactors(
  all: AnyMatrix,
  { names, batchOf: allBatchOf }: Batches,
  options: PilotOptions,
): Promise<{ factors: DenseMatrix; clusters?: DenseMatrix }> {
  const none = { batchOf: allBatchOf, factors: ones(all.shape[0], names.length) };
  const { V, batchOf } = await pilotData(all, none);
  const over = async (model: Pair<DenseMatrix>) =>
    centred(await factorsOver(V, { ...none, batchOf }, model));
  async function fitWith(factors: DenseMatrix) {
    const scaling = await scalingOf(V, options.scale, { factors, batchOf });
    const fit = await quickFit(storageOf(V).map(dividedBy(scaling)), options);
    return { scaling, ...pair((side) => rescale(scaling, side, fit[side], 1)) };
  }

  const first = await fitWith(await over(await quickFit(V, options, { rank: 1, solver: 'mu' })));
  const matched = await matchBatches(imputed(V, first), first.scaling, sharesOf(first));
  const fit = await fitWith(centred(matched.factors));
  const shares = sharesOf(fit);
  if (!options.signal?.aborted) {
    warnOfUnlike(names, matched.gaps, options.warn, unsharedParts(shares, fit.scaling));
  }
  let factors = await over(fit);
  if (V.shape[1] < all.shape[1]) {
    const scaling = await scalingOf(all, 'none', { ...none, factors }, fit.scaling.features);
    factors = centred(await factorsOver(all, none, await encode(all, scaling, fit.W, options)));
  }
  const corrected = storageOf(V).map(dividedBy(await scalingOf(V, 'none', { factors, batchOf })));
  return { factors, clusters: clusterTotals(imputed(corrected, fit), shares) };
}

/** The factors that make the batches like those of a model, whose features have these `scales`. */
export async function factorsUnder(
  all: AnyMatrix,
  { names, batchOf }: Batches,
  { W, scales, clusters }: { W: DenseMatrix; scales: Float32Array; clusters?: DenseMatrix },
  options: PilotOptions,
): Promise<DenseMatrix> {
  const none = { batchOf, factors: ones(all.shape[0], names.length) };
  let { factors } = none;
  if (clusters) {
    const pilot = await pilotData(all, none);
    const scaling = await scalingOf(pilot.V, 'none', { ...pilot, factors }, scales);
    const fit = await encode(pilot.V, scaling, W, options);
    const matched = await matchBatches(imputed(pilot.V, fit), scaling, sharesOf(fit), clusters);
    warnOfUnlike(names, matched.gaps, options.warn);
    factors = matched.factors;
  }
  const scaling = await scalingOf(all, 'none', { batchOf, factors }, scales);
  return factorsOver(all, none, await encode(all, scaling, W, options));
}

/** W with the codes that it gives the corrected data. Under KL, samples need no scale for that. */
async function encode(V: AnyMatrix, scaling: Scaling, W: DenseMatrix, options: PilotOptions) {
  const start = { init: { W: rescale(scaling, 'W', W, -1) }, fixed: { W: true } };
  const H = await codesByBlocks(V, W.shape[1], async (block, first) => {
    return (await quickFit(storageOf(block).map(dividedBy(scaling, first)), options, start)).H;
  });
  return { W, H };
}
