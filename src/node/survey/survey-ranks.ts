import type { MatrixInput } from '../../matrix/types.js';
import { conductSurvey } from '../../survey/conduct.js';
import { resolveSurveyOptions, SURVEY_CHECKS } from '../../survey/options.js';
import type { Survey, SurveyOptions } from '../../survey/types.js';
import { parseAddress } from '../queue/address.js';
import { WORKERS } from './workers-check.js';

export interface NodeSurveyOptions extends SurveyOptions {
  /** How many fits run at once on this machine. Default: one per core, as memory allows. */
  workers?: number;
  /** A `redis://` URL. The fits then go to the `tfjs-nmf worker` processes on that server. */
  queue?: string;
}

const CHECKS = {
  ...SURVEY_CHECKS,
  workers: WORKERS,
  // A failed check would quote the value, password and all; `parseAddress` does not.
  queue: [() => true, ''],
} satisfies Record<keyof NodeSurveyOptions, typeof WORKERS>;

/**
 * As the `surveyRanks` of `tfjs-nmf`, with the fits spread over this machine's cores or over the
 * workers of a queue. They use the CPU kernels, and the result is the same wherever they run.
 *
 * ```js
 * const { recommended, reason } = await surveyRanks(V, { ranks: [2, 3, 4, 5], restarts: 30 });
 * ```
 */
export async function surveyRanks(V: MatrixInput, options: NodeSurveyOptions): Promise<Survey> {
  const settings = resolveSurveyOptions(options, CHECKS);
  const { workers, threads, queue } = settings;
  if (queue === undefined) {
    const { runOnCores } = await import('./run-on-cores.js');
    return conductSurvey(V, settings, (batch) => runOnCores(batch, workers));
  }
  const address = parseAddress(queue);
  if (workers !== undefined || threads !== undefined) {
    throw new TypeError('With a queue, workers and threads are set on each `tfjs-nmf worker`.');
  }
  const { runOnQueue } = await import('./run-on-queue.js');
  return conductSurvey(V, settings, (batch) => runOnQueue(batch, address));
}
