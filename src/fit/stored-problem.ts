import { SIDES } from '../engines/engine.js';
import { needsMemory, type StoredMatrix } from '../matrix/stored.js';
import { powerOfTwo, sum } from '../util/numbers.js';
import type { Warn } from '../util/warn.js';
import type { Given } from './known.js';
import { betaOf, dropsUnseen } from './loss.js';
import type { Settings } from './options.js';
import type { ScaledProblem } from './scaled-problem.js';
import type { FactorizeOptions } from './types.js';
import { storedWithoutUnseen } from './unseen.js';

/** Throws if a fit with these options cannot work on blocks. */
export function checkFitsBlocks({
  loss = 'kl',
  weights,
  kernels,
}: Pick<FactorizeOptions, 'loss' | 'kernels'> & { weights?: unknown }) {
  if (weights) throw needsMemory('Weights', 'Leave them out');
  if (kernels === 'graph') throw needsMemory('The graph', 'Use the fused kernels');
  if (![1, 2].includes(betaOf(loss))) throw needsMemory(`The loss ${loss}`, 'Use kl or frobenius');
}

/** `prepareProblem` for a matrix on disk, whose sums were found when it was written. */
export async function storedProblem(
  data: StoredMatrix,
  given: Given,
  settings: Settings,
  warn: Warn,
): Promise<ScaledProblem> {
  checkFitsBlocks(settings);
  const beta = betaOf(settings.loss);
  const held = dropsUnseen(beta) ? SIDES.filter((side) => !settings.fixed[side].includes(0)) : [];
  for (const side of held) data = await storedWithoutUnseen(data, given[side]!, warn, side);
  const scale = 1 / powerOfTwo(data.largest || 1);
  const times = (factor: number, [W, H]: StoredMatrix['sums']) => ({
    W: W.map((total) => total * factor),
    H: H.map((total) => total * factor),
  });
  return {
    data,
    beta,
    scale,
    masses: times(scale, data.sums),
    energies: beta === 2 ? times(scale ** 2 / 2, data.squares) : undefined,
    mass: sum(data.sums[1]) * scale,
    costUnit: 1 / scale ** beta,
    excess: 0,
    given,
  };
}
