import { sum } from '../../util/numbers.js';
import { fitSamples } from '../fit-samples.js';
import type { Fitted } from '../fitted.js';
import { absorb } from './absorb.js';
import { chunksOf, costOf } from './buffers.js';
import { EMPTY, EPOCH_START, save, type Place, type Stream } from './progress.js';
import { join } from './sample-list.js';

/** Fits the first samples in full, and absorbs the rest as `partialFit` does. */
export async function fitOnePass(stream: Stream, place?: Place): Promise<Fitted> {
  const { known, settings, signal, bufferSize } = stream;
  let { journal } = stream;
  if (place?.epoch) return place.fitted;
  const warm = journal?.isWhole ? undefined : stream.warm;
  const lead = place || warm ? undefined : bufferSize;
  for await (const chunk of chunksOf(stream.pass(), { skip: place?.position, lead })) {
    const past = place?.fitted ?? warm;
    // If the first samples are all that there is, the checkpoint is that of their fit.
    const isWhole = !past && sum(chunk.map(costOf)) < bufferSize;
    if (!isWhole && !place) journal?.resume();
    const fitted: Fitted = past
      ? await absorb(past, join(chunk), settings)
      : await fitSamples(join(chunk), known, settings, { signal }, isWhole ? journal : undefined);
    if (isWhole) journal = undefined;
    if (fitted.stopReason === 'aborted') return fitted;
    const { position, cost } = place ?? EPOCH_START;
    place = {
      fitted,
      epoch: 0,
      position: position + chunk.length,
      cost: cost + fitted.history.at(-1)!,
    };
    if (journal?.isDue || signal?.aborted) await save(journal, place);
    if (signal?.aborted) return { ...fitted, stopReason: 'aborted' };
  }
  if (!place) throw new RangeError(EMPTY);
  const { cost } = place;
  const fitted: Fitted = { ...place.fitted, history: [cost], stopReason: 'maxIterations' };
  await save(journal, { fitted, epoch: 1, ...EPOCH_START });
  await stream.onEpoch?.({ epoch: 1, cost });
  return fitted;
}
