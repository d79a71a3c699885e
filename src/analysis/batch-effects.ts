import { quote } from '../io/messages.js';
import type { Annotations } from '../io/types.js';
import type { DenseMatrix } from '../matrix/types.js';
import { range, sum } from '../util/numbers.js';
import { diagnose, type Diagnostic } from '../util/warn.js';
import { groupsOf } from './groups.js';
import { meanShares } from './share-summaries.js';

const BATCH_WORDS =
  /\b(batch(es)?|donor|patient|subject|individual|sample|replicate|plate|lane|run|chip|library|channel|protocol|tech|technology|platform|chemistry|instrument|dataset|study|experiment|site|lab|orig ident)\b/;
const KIND_WORDS = /\b(type|class|label|group|status)\b/;

/** A component follows an annotation if it tells this share of its entropy: 9 to 1 for two halves. */
const TELLING = 0.5;
/** Those that do must make up this much of the samples. */
const LEAST_SHARE = 0.1;

function looksLikeBatch(heading: string): boolean {
  const words = heading.replace(/(?<=[a-z])(?=[A-Z])|[^A-Za-z]+/g, ' ').toLowerCase();
  return BATCH_WORDS.test(words) && !KIND_WORDS.test(words);
}

/** A warning for each annotation that is named like a batch, and has components of its own. */
export function findBatchEffects(
  shares: DenseMatrix,
  annotations: Annotations,
  corrected?: string,
): Diagnostic[] {
  return Object.entries(annotations).flatMap(([annotation, values]) => {
    const groups = annotation !== corrected && looksLikeBatch(annotation) && groupsOf(values);
    if (!groups) return [];
    const weights = groups.sizes.map((size) => size / values.length);
    const means = meanShares(shares, groups.groupOf, weights.length);
    const entropy = -sum(weights.map((weight) => weight * Math.log(weight)));
    const mean = (of: (share: number) => number, r: number) =>
      sum(weights.map((weight, g) => weight * of(means[g][r])));
    const sizes = range(0, shares.shape[1]).map((r) => mean(Number, r));
    const components = [...sizes.keys()].filter(
      (r) =>
        mean((share) => share && share * Math.log(share / sizes[r]), r) >
        TELLING * entropy * sizes[r],
    );
    if (sum(components.map((r) => sizes[r])) < LEAST_SHARE) return [];
    return diagnose(
      'follows-batch',
      { annotation, components },
      `Some components follow ${quote(annotation)}, which looks like a batch: `,
      { kind: 'component', list: components },
      '. If its differences are not of interest, name it with ',
      { option: 'batch' },
      '.',
    );
  });
}
