import type { Problem } from '../engines/engine.js';
import type { AnyMatrix } from '../matrix/types.js';
import type { Given } from './known.js';

/**
 * A checked problem, scaled so that its largest entry is near 1. Every floor in the solvers is
 * thereby relative to the data, and as the scale is a power of two it changes no digit.
 */
export interface ScaledProblem<Data = AnyMatrix> extends Problem<Data> {
  /** The sum of the scaled data. */
  dataSum: number;
  /** The user's cost is `costUnit · (engine's cost − excess)`. */
  costUnit: number;
  excess: number;
  given: Given;
  /** Of the components of the one factor that is wholly fixed, if any. See `conditionsOf`. */
  conditions: number[];
}
