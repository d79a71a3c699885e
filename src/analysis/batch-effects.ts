import { quote } from '../io/messages.js';
import type { Annotations } from '../io/types.js';
import type { DenseMatrix } from '../matrix/types.js';
import { range, sum } from '../util/numbers.js';
import { diagnose, type Diagnostic } from '../util/warn.js';
import { groupsOf } from './groups.js';
import { leadersOf } from './share-summaries.js';

const BATCH_WORDS =
  /\b(batch(es)?|donor|patient|subject|individual|sample|replicate|plate|lane|run|chip|library|channel|protocol|tech|technology|platform|chemistry|instrument|dataset|study|experiment|site|lab|orig ident)\b/;
const KIND_WORDS = /\b(type|class|label|group|status)\b/;

/** A component follows an annotation if it tells this share of its entropy: 9 to 1 for two halves. */
const TELLING = 0.5;
/** The log-likelihood ratio, beyond 1 for each group, that chance would hardly give. */
const BEYOND_CHANCE = 4;
/** The components that follow it must lead this share of the samples. */
const LEAST_SHARE = 0.1;

function looksLikeBatch(heading: string): boolean {
  const words = heading.replace(/(?<=[a-z])(?=[A-Z])|[^A-Za-z]+/g, ' ').toLowerCase();
  return BATCH_WORDS.test(words) && !KIND_WORDS.test(words);
}

/**
 * A warning for each annotation that is named like a batch, and has components of its own. The rows
 * of `shares` are these `samples` of the annotations.
 */
export function findBatchEffects(
  shares: DenseMatrix,
  annotations: Annotations,
  samples: readonly number[],
  corrected?: string,
): Diagnostic[] {
  return Object.entries(annotations).flatMap(([annotation, values]) => {
    const isSuspect = annotation !== corrected && looksLikeBatch(annotation);
    const groups = isSuspect && groupsOf(samples.map((t) => values[t]));
    if (!groups) return [];
    const weights = groups.sizes.map((size) => size / samples.length);
    const entropy = -sum(weights.map((weight) => weight * Math.log(weight)));
    const led = range(0, shares.shape[1]).map(() => weights.map(() => 0));
    leadersOf(shares).forEach((r, t) => r >= 0 && led[r][groups.groupOf[t]]++);
    const components = [...led.keys()].filter((r) => {
      const count = sum(led[r]);
      const evidence = sum(led[r].map((n, g) => n && n * Math.log(n / (count * weights[g]))));
      return evidence > Math.max(TELLING * entropy * count, BEYOND_CHANCE + weights.length);
    });
    if (sum(components.flatMap((r) => led[r])) < LEAST_SHARE * samples.length) return [];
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
