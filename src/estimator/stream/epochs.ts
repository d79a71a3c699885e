import { unitScales } from '../dictionary.js';
import { fitSamples } from '../fit-samples.js';
import type { Fitted } from '../fitted.js';
import { Journal } from '../journal.js';
import type { Settings } from '../options.js';
import { rescaled } from './absorb.js';
import { chunksOf, Reservoir } from './buffers.js';
import { EMPTY, EPOCH_START, save, type Place, type Stream } from './progress.js';
import { isBlank, isSilent, refill } from './refill.js';
import { join, type Sample } from './sample-list.js';
import { checkStart } from './small-start.js';
import { assumeDenominator, DOUBT, estimateFrom, forShare, merge } from './update.js';

const DEFAULT_EPOCHS = 5;

/** The share of an epoch that the running estimate remembers. */
const MEMORY = 0.3;

/** Refines a start that was drawn from all of the data, so that its order matters little. */
export async function fitEpochs(stream: Stream, resumed?: Place): Promise<Fitted> {
  const { settings, journal, signal, epochs = DEFAULT_EPOCHS } = stream;
  const start = resumed ?? (await begin(stream));
  if (!('epoch' in start)) return start;
  let place = start;
  if (!resumed) await save(journal, place);
  while (place.epoch < epochs) {
    const chunking = { skip: place.position, count: place.fitted.samples };
    for await (const chunk of chunksOf(stream.pass(), chunking)) {
      place = await advance(place, chunk, settings);
      if (journal?.isDue || signal?.aborted) await save(journal, place);
      if (signal?.aborted) return { ...place.fitted, stopReason: 'aborted' };
    }
    const { cost } = place;
    place = endEpoch(place, epochs, settings);
    if (place.epoch === epochs || journal?.isDue) await save(journal, place);
    await stream.onEpoch?.({ epoch: place.epoch, cost });
  }
  return place.fitted;
}

/** Counts the samples and fits a random draw of them in full. If that is all, the fit is over. */
async function begin(stream: Stream): Promise<Place | Fitted> {
  const { pass, bufferSize, known, settings, signal, journal } = stream;
  const reservoir = new Reservoir(bufferSize, settings.seed);
  for await (const sample of pass()) {
    reservoir.add(sample);
    if (signal?.aborted) break;
  }
  const { samples: drawn, count } = reservoir;
  if (count === 0) throw new RangeError(EMPTY);
  const fit = (kept?: Journal) =>
    fitSamples(join(drawn), known, forShare(settings, drawn.length / count), { signal }, kept);
  // After an abort, not all of the data may have been read.
  if (drawn.length === count) return fit(signal?.aborted ? undefined : journal);
  journal?.resume();
  const isGiven = known?.components.length === settings.rank;
  if (!isGiven) checkStart(drawn.length, settings);
  const { dictionary } = isGiven ? known : await fit();
  const fitted = { dictionary, history: [], samples: count };
  return signal?.aborted
    ? { ...fitted, stopReason: 'aborted' }
    : { fitted, epoch: 0, ...EPOCH_START };
}

async function advance(place: Place, chunk: Sample[], settings: Settings): Promise<Place> {
  const { denominator, history, samples = chunk.length } = place.fitted;
  let { dictionary } = place.fitted;
  const { loss } = settings.objective;
  const share = chunk.length / samples;
  const batch = join(chunk);
  if (isBlank(dictionary, settings) && !isSilent(batch)) {
    ({ dictionary } = await refill(dictionary, batch, settings, share));
  }
  const next = await estimateFrom(batch, dictionary, settings, share, DOUBT / 2 ** place.epoch);
  const past = denominator
    ? { dictionary, denominator }
    : assumeDenominator(dictionary, next, MEMORY / share, loss);
  return {
    fitted: { ...merge(past, MEMORY / (MEMORY + share), next, loss), history, samples },
    epoch: place.epoch,
    position: place.position + chunk.length,
    cost: place.cost + next.cost,
    total: place.total ? merge(place.total, 1, next, loss) : next,
  };
}

function endEpoch(place: Place, epochs: number, settings: Settings): Place {
  const { total, cost, position } = place;
  const epoch = place.epoch + 1;
  if (!total) {
    throw new RangeError(
      `The data had ${place.fitted.samples} samples at first, and none in epoch ${epoch}. ` +
        'Each pass must start it anew.',
    );
  }
  let fitted = { ...place.fitted, history: [...place.fitted.history, cost], samples: position };
  if (epoch === epochs) {
    // The running estimate leans to the last batches; the epoch's own weighs all alike.
    const estimate = rescaled(total, unitScales(total.dictionary, settings));
    fitted = { ...fitted, ...estimate, stopReason: 'maxIterations' };
  }
  return { fitted, epoch, ...EPOCH_START };
}
