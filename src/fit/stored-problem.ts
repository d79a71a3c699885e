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

type Choices = Pick<FactorizeOptions, 'loss' | 'kernels'> & { weights?: unknown };

/** The option, if any, that keeps a fit from working on blocks. */
export function obstacleToBlocks({ loss = 'kl', weights, kernels }: Choices) {
  if (weights) return 'weights';
  if (kernels === 'graph') return 'kernels';
  return [1, 2].includes(betaOf(loss)) ? undefined : 'loss';
}

export function checkFitsBlocks(choices: Choices): void {
  const obstacle = obstacleToBlocks(choices);
  if (obstacle === 'weights') throw needsMemory('Weights', 'Leave them out');
  if (obstacle === 'kernels') throw needsMemory('The graph', 'Use the fused kernels');
  if (obstacle) throw needsMemory(`The loss ${choices.loss}`, 'Use kl or frobenius');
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
    lineSums: times(scale, data.sums),
    halfSquares: beta === 2 ? times(scale ** 2 / 2, data.squares) : undefined,
    dataSum: sum(data.sums[1]) * scale,
    costUnit: 1 / scale ** beta,
    excess: 0,
    given,
  };
}
