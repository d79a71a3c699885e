import { diagnose, warnTo } from '../../util/warn.js';
import type { Settings } from '../options.js';

/** From fewer samples for each free component, streams have ended at up to 4 times the cost of `fit`. */
const LEAST = 3;

/** Warns if a stream goes on from a fit of so few `samples` that its updates may never mend it. */
export function checkStart(samples: number, settings: Settings): void {
  const free = settings.rank - settings.fixedComponents.length;
  if (free < 2 || samples >= LEAST * free) return;
  const text =
    `The start was fitted to too few samples (${samples}) for ${free} components, so the stream ` +
    `may end far from the best fit. Let the first batch, or bufferSize, hold about ${50 * free}.`;
  warnTo(settings)(diagnose('small-start', { samples }, text));
}
