import type { DenseMatrix } from '../matrix/types.js';
import { columnSums } from '../util/numbers.js';

/**
 * For each feature, the `count` components of `among` in which it weighs most, best first: their
 * places in `among`, and the feature's share of each. Both are features × count.
 */
export function topComponents(W: DenseMatrix, among: readonly number[], count: number) {
  const [features, rank] = W.shape;
  const totals = columnSums(W.values, rank);
  const places = new Uint16Array(features * count);
  const weights = new Float32Array(features * count);
  for (let feature = 0, first = 0; feature < features; feature++, first += count) {
    for (let place = 0; place < among.length; place++) {
      const weight = W.values[feature * rank + among[place]] / totals[among[place]];
      let k = first + count - 1;
      if (!(weight > weights[k])) continue;
      for (; k > first && weight > weights[k - 1]; k--) {
        weights[k] = weights[k - 1];
        places[k] = places[k - 1];
      }
      weights[k] = weight;
      places[k] = place;
    }
  }
  return { places, weights };
}
