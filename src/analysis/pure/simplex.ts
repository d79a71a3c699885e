import { cholesky } from '../../util/cholesky.js';
import { addTimes, dot, range } from '../../util/numbers.js';

/** Keeps components that nearly coincide from having coordinates without bound. */
const RIDGE = 1e-10;

/**
 * Components as the corners of a simplex, and each sample's place in it. Corners and samples are
 * scaled to sum to 1. A place is found by least squares, so outside the simplex it has negative
 * coordinates, where codes would have zeros.
 */
export class Simplex {
  /** A sample's product with a corner's dual is its coordinate. */
  readonly duals: Float64Array[];
  /** For each corner, every sample's coordinate. */
  readonly coordinates: Float64Array[];

  constructor(
    readonly corners: Float64Array[],
    samples: number,
  ) {
    const solve = cholesky(
      corners.map((a) => corners.map((b) => dot(a, b) * (a === b ? 1 + RIDGE : 1))),
    );
    this.duals = corners.map((_, r) => this.point(solve(corners.map((_, s) => +(r === s)))));
    this.coordinates = corners.map(() => new Float64Array(samples));
  }

  point(coordinates: ArrayLike<number>): Float64Array {
    const point = new Float64Array(this.corners[0].length);
    this.corners.forEach((corner, r) => addTimes(point, coordinates[r], corner));
    return point;
  }

  /** Moves corner r to the point with these coordinates, as a pivot of the simplex method does. */
  move(r: number, to: number[]): void {
    this.corners[r] = this.point(to);
    for (const lists of [this.duals, this.coordinates]) {
      lists[r] = lists[r].map((value) => value / to[r]);
      for (const s of range(0, lists.length)) if (s !== r) addTimes(lists[s], -to[s], lists[r]);
    }
  }
}
