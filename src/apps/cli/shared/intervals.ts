import type { AnyData } from '../../../analysis/filter.js';
import { shareIntervals, type Intervals } from '../../../analysis/intervals.js';
import type { HostFit } from '../../../estimator/solve.js';
import type { Warn } from '../../../util/warn.js';
import { say } from './messages.js';
import { lateProgress } from './progress.js';

/** The intervals, if they are asked for and the work is not interrupted. */
export async function intervalsFor(
  data: AnyData & { warn: Warn },
  fit: HostFit,
  { intervals }: { intervals?: boolean },
  signal: AbortSignal,
): Promise<Intervals | undefined> {
  if (!intervals) return undefined;
  const onProgress = lateProgress('finding the intervals');
  try {
    return await shareIntervals(data, fit, { ...fit, signal, warn: data.warn, onProgress });
  } catch (error) {
    if (!signal.aborted) throw error;
    say('The intervals were interrupted, and are left out.');
  } finally {
    onProgress(1);
  }
}
