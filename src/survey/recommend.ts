import { lossOf, type Loss } from '../objective/losses/index.js';
import { pairedError, SIDES } from './influence.js';
import type { Findings } from './summarize.js';
import type { RankSummary, Survey } from './types.js';

/** A component is stable from this silhouette. */
export const STABLE = 0.7;
/** A difference under this share of the first rank's deviance is rounding, however regular. */
const NEGLIGIBLE = 1e-4;
/** A rank with more stable components stands in for another only if its deviance is at most this share higher. */
const STABILITY_PRICE = 0.1;
/** A gain is clear from this many standard errors. With one, the answer changes with the seed. */
const CLEAR = 2;

type Scores = Pick<Findings, 'rank' | 'deviance' | 'terms' | 'componentStability'>;

export const weakest = (scores: Pick<Scores, 'componentStability'>): number =>
  Math.min(...scores.componentStability);
const countStable = (scores: Scores): number =>
  scores.componentStability.filter((stability) => stability >= STABLE).length;

/** Compares the ranks, which must ascend. `limit` is the highest rank that the matrix allows. */
export function recommend(
  findings: Findings[],
  limit: number,
  loss?: Loss,
): Pick<Survey, 'ranks' | 'recommended' | 'reason'> {
  const best = lowest(findings);
  const predictive = simplest(findings);
  const affordable = (1 + STABILITY_PRICE) * predictive.deviance;
  // Rank 1 has a single solution, so its stability is no evidence.
  const lower = findings.filter(
    (it) => it.rank > 1 && it.rank < predictive.rank && it.deviance <= affordable,
  );
  const most = Math.max(...lower.map(countStable));
  const chosen =
    most > countStable(predictive)
      ? simplest(lower.filter((it) => countStable(it) === most))
      : predictive;
  const sentences = [
    describePrediction(
      findings,
      predictive,
      best,
      lossOf(loss).dispersion === undefined ? 'score' : 'deviance',
    ),
    describeStability(predictive, chosen),
    describeRange(findings, chosen, limit),
  ];
  const ranks = findings.map(({ terms, ...summary }): RankSummary => ({
    ...summary,
    devianceError: error(terms, best.terms),
  }));
  const recommended = ranks[findings.indexOf(chosen)];
  return { ranks, recommended, reason: sentences.filter(Boolean).join(' ') };
}

function lowest<T extends Scores>(ranks: T[]): T {
  return ranks.reduce((best, it) => (it.deviance < best.deviance ? it : best));
}

/** The lowest rank that predicts as well as any, to within `CLEAR` standard errors. */
function simplest<T extends Scores>(ranks: T[]): T {
  const best = lowest(ranks);
  const rounding = NEGLIGIBLE * ranks[0].deviance;
  return ranks.find(
    (it) => it.deviance - best.deviance <= CLEAR * error(it.terms, best.terms) + rounding,
  )!;
}

/** A gain must hold across the samples and across the features, so the larger error counts. */
const error = (a: Scores['terms'], b: Scores['terms']) =>
  Math.max(...SIDES.map((side) => pairedError(a[side], b[side])));

function describePrediction(
  ranks: Scores[],
  predictive: Scores,
  best: Scores,
  name: string,
): string {
  const { rank, deviance } = predictive;
  const figure = `${name} ${Number(deviance.toPrecision(4))}`;
  if (ranks.length === 1) return `Rank ${rank} is the only rank surveyed (held-out ${figure}).`;
  if (rank === best.rank) return `Rank ${rank} predicts held-out entries best (${figure}).`;
  return (
    `Rank ${rank} is the lowest that predicts held-out entries (${figure}) as well as the best, ` +
    `rank ${best.rank}, to within two standard errors.`
  );
}

function describeStability(predictive: Scores, recommended: Scores): string {
  const [{ rank }, stable] = [predictive, countStable(predictive)];
  // A figure just short of the threshold must not round up to it.
  const least = stable < rank ? Math.min(weakest(predictive), STABLE - 0.01) : weakest(predictive);
  const figure = `weakest stability ${least.toFixed(2)}`;
  if (stable === rank) return `Its components recur across restarts (${figure}).`;
  const doubt = `But restarts disagree on ${rank - stable} of its components (${figure}, under ${STABLE})`;
  if (recommended === predictive) return `${doubt}, which need caution.`;
  return `${doubt}. Rank ${recommended.rank} has more that recur, and predicts nearly as well.`;
}

function describeRange(ranks: Scores[], { rank }: Scores, limit: number): string {
  if (ranks.length === 1) return '';
  if (rank === ranks.at(-1)!.rank && rank < limit) {
    return 'It is the highest rank surveyed, so a higher one may be better.';
  }
  if (rank === ranks[0].rank && rank > 1) {
    return 'It is the lowest rank surveyed, so a lower one may do as well.';
  }
  return '';
}
