import type { MatrixInput } from '../matrix/types.js';
import { conductSurvey } from './conduct.js';
import { resolveSurveyOptions } from './options.js';
import { runHere } from './run.js';
import type { Survey, SurveyOptions } from './types.js';

/**
 * Fits V many times at each rank, and recommends the rank that predicts held-out entries best
 * among those whose components recur. The fits run here, one after another, on the current
 * backend; the `surveyRanks` of `tfjs-nmf/node` spreads them over cores or machines.
 *
 * ```js
 * const { recommended, reason } = await surveyRanks(V, { ranks: [2, 3, 4, 5], restarts: 30 });
 * console.log(recommended.rank, reason);
 * ```
 */
export async function surveyRanks(V: MatrixInput, options: SurveyOptions): Promise<Survey> {
  return conductSurvey(V, resolveSurveyOptions(options), runHere);
}
