import { createRandom } from '../../util/random.js';
import { sizeOf, type Sample } from './sample-list.js';

/** The most samples in one update, and the stored entries at which it takes no more. */
const CHUNK = { samples: 1024, entries: 2 ** 22 };

/** The fewest updates in an epoch. */
const MIN_CHUNKS = 10;

/** A sample's memory, in entries. Even an empty one takes some. */
export const costOf = (sample: Sample): number => sizeOf(sample) + 64;

interface Chunking {
  /** How many samples to pass over. */
  skip?: number;
  /** The length of the stream, if it is known. */
  count?: number;
  /** The entries in the first chunk, if it is to differ from the rest. */
  lead?: number;
}

/** Regroups samples for the updates, which therefore do not depend on the caller's batches. */
export async function* chunksOf(
  samples: AsyncIterable<Sample>,
  { skip = 0, count = Infinity, lead }: Chunking,
) {
  const usual = { ...CHUNK, samples: Math.min(CHUNK.samples, count / MIN_CHUNKS) };
  let limit = lead ? { samples: Infinity, entries: lead } : usual;
  let chunk: Sample[] = [];
  let entries = 0;
  for await (const sample of samples) {
    if (skip-- > 0) continue;
    chunk.push(sample);
    entries += costOf(sample);
    if (chunk.length < limit.samples && entries < limit.entries) continue;
    yield chunk;
    [chunk, entries, limit] = [[], 0, usual];
  }
  if (chunk.length > 0) yield chunk;
}

/** A uniform draw from all the samples added, of about `capacity` stored entries at most. */
export class Reservoir {
  /** How many samples were added. */
  count = 0;
  private held: { sample: Sample; ticket: number }[] = [];
  private entries = 0;
  /** Only samples with a lower ticket are held. It falls whenever there are too many. */
  private bar = 1;
  private readonly random: () => number;

  constructor(
    private readonly capacity: number,
    seed: number,
  ) {
    this.random = createRandom(seed);
  }

  /** In the order in which they came. */
  get samples(): Sample[] {
    return this.held.map(({ sample }) => sample);
  }

  add(sample: Sample): void {
    this.count++;
    const ticket = this.random();
    if (ticket >= this.bar) return;
    this.held.push({ sample, ticket });
    this.entries += costOf(sample);
    while (this.entries > this.capacity && this.held.length > 1) this.thin();
  }

  private thin(): void {
    const tickets = Float64Array.from(this.held, ({ ticket }) => ticket).sort();
    this.bar = tickets[Math.floor(0.95 * tickets.length)];
    this.held = this.held.filter(({ ticket }) => ticket < this.bar);
    this.entries = this.held.reduce((total, { sample }) => total + costOf(sample), 0);
  }
}
