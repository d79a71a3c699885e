import { PANEL } from '../../../matrix/packed.js';
import { pair } from '../../../matrix/sides.js';
import { hasProportionalCodes, termsOf } from '../../../objective/objective.js';
import { plan, type PassKind } from '../../../objective/plan.js';
import { MAX_CURVATURE, MIN_SHARE } from '../../../solvers/constants.js';
import type { Method } from '../../../solvers/half-step.js';
import { MIN_SIZE } from '../../../solvers/shares.js';
import { columnSums, roundUp } from '../../../util/numbers.js';
import type { CodeSettings } from '../../codes/kernels.js';
import type { StepParams } from '../../engine.js';
import { EXTRAS, FACTOR } from '../binary.generated.js';
import { planLayout } from '../layout.js';
import type { Job, Jobs, Kernel } from '../module.js';
import { sizeOf, writeRecord } from '../records.js';
import { MAX_BYTES, ThreadPool } from '../thread-pool.js';
import { describe, describeMatrix } from '../upload.js';
import { Workspace } from '../workspace.js';

/** A smaller share of a component counts as 0: its square would be denormal, and slow. */
const NEGLIGIBLE = 1e-18;

/** Every layout leaves room for the scratch here, so one pool serves every rank. */
const SCRATCH = 2 ** 16;

/** Calls are synchronous, so all layers share it. It is replaced only by a larger one. */
let pool: ThreadPool | undefined;

/** Where the factors lie, and after them `Extras` of ../assembly/codes.ts and its parts. */
export function planPanel(features: number, rank: number, passes: PassKind = 'kl') {
  // A fraction among the values makes them float32.
  const data = { shape: [PANEL, features] as const, values: Float32Array.of(0.5) };
  const layout = planLayout({ data, storage: 'dense', passes }, rank, 1, ['W']);
  const [{ width }, { count }] = [layout, layout.factors.H];
  let bytes = layout.bytes;
  const take = (length: number) => {
    const part = { address: bytes, length };
    bytes += roundUp(4 * length, 64);
    return part;
  };
  const extras = {
    stage: take(PANEL * count),
    seen: take(count),
    totals: take(PANEL),
    transposed: take(width * count),
    adjoint: take(PANEL * width),
    gradient: take(count * width),
    zeros: take(PANEL * PANEL),
    tiles: take(3 * PANEL * PANEL),
    panels: take(7 * width * PANEL),
  } satisfies Record<keyof typeof EXTRAS, unknown>;
  const [record, termScales] = [sizeOf(EXTRAS) / 4, 2 * PANEL].map((it) => take(it).address);
  return { layout, extras, record, termScales, bytes };
}

/**
 * A dictionary in the kernels' memory, as shares, with room for one panel of samples. The memory
 * therefore does not grow with the batch. It serves until the next `Panel` is made.
 */
export class Panel {
  readonly space: Workspace;
  /** The sum of each component, and its inverse or 0. */
  readonly sizes: Float64Array;
  readonly perSize: Float64Array;
  private readonly places: ReturnType<typeof planPanel>;
  private readonly pool: ThreadPool;
  private readonly params: StepParams;

  constructor(
    dictionary: Float32Array,
    readonly features: number,
    readonly rank: number,
    settings: CodeSettings,
  ) {
    const { objective } = settings;
    const { passes } = plan(objective, {});
    const { layout, extras, record, bytes } = (this.places = planPanel(features, rank, passes));
    if (bytes > MAX_BYTES) {
      throw new RangeError(
        `A dictionary of ${features}×${rank} needs more than the 4 GiB of WebAssembly memory.`,
      );
    }
    if (!pool || pool.memory.buffer.byteLength < bytes) {
      pool = ThreadPool.acquireNow({ bytes, threads: 1, scratchBytes: SCRATCH });
    }
    this.pool = pool;
    const { buffer } = pool.memory;
    this.space = new Workspace(buffer, layout);
    new Uint8Array(buffer).fill(0, SCRATCH, bytes);
    const addresses = Object.entries(extras).map(([name, { address }]) => [name, address]);
    writeRecord(buffer, record, EXTRAS, Object.fromEntries(addresses));
    const lineSums = { W: new Float64Array(PANEL).fill(1), H: new Float64Array() };
    describe(buffer, layout, { lineSums, loss: objective.loss });
    if (!hasProportionalCodes(objective)) {
      writeRecord(buffer, layout.factors.W.record, FACTOR, { termScales: this.places.termScales });
    }
    describeMatrix(buffer, layout.matrices.data.W!, 1);

    this.sizes = columnSums(dictionary, rank);
    this.perSize = this.sizes.map((size) => (size <= MIN_SIZE ? 0 : 1 / size));
    this.writeParts(dictionary);
    this.run(this.space.refresh('H'));
    const terms = termsOf(objective, 'H');
    // An empty component has no sum, and any penalty keeps its code at the floor.
    const linear = new Float32Array(this.perSize.map((per) => (per ? terms.linear * per : 1)));
    const quadratic = new Float32Array(
      this.perSize.map((per) => Math.min(terms.quadratic * per ** 2, MAX_CURVATURE)),
    );
    const both = <T>(each: T) => pair(() => each);
    const fixed = both(new Uint8Array(rank));
    this.params = { linear: both(linear), quadratic: both(quadratic), fixed, ...settings };
    this.space.constrain(this.params);
  }

  /** Finds C from the dictionary alone. Only beside a Gram matrix is the quadratic term in it. */
  correlate(): void {
    const { space, params } = this;
    space.totals('W').fill(1 / this.rank);
    if (!space.layout.gram) space.constrain({ ...params, quadratic: undefined });
    this.run(space.correlate('W'));
    space.constrain(params);
  }

  paramsOf(method: Method): StepParams {
    return method.conjugateSteps ? { ...this.params, ...method } : this.params;
  }

  /** The numbers from one sample to the next in `codes` and in the adjoint. */
  get width(): number {
    return this.places.layout.width;
  }

  /** The codes of the shares. */
  get codes(): Float32Array {
    const { rows } = this.places.layout.factors.W;
    return new Float32Array(this.space.buffer, rows, PANEL * this.width);
  }

  extra(name: keyof Panel['places']['extras']): Float32Array {
    const { address, length } = this.places.extras[name];
    return new Float32Array(this.space.buffer, address, length);
  }

  /** Loads each panel of the samples in turn, and gives its first line and its number of lines. */
  *load(samples: Float32Array): Generator<[first: number, lines: number]> {
    const { features } = this;
    const stage = this.extra('stage');
    const stride = stage.length / PANEL;
    for (let first = 0, count = samples.length / features; first < count; first += PANEL) {
      const lines = Math.min(PANEL, count - first);
      for (let line = 0, at = first * features; line < lines; line++, at += features) {
        stage.set(samples.subarray(at, at + features), line * stride);
      }
      stage.fill(0, lines * stride);
      writeRecord(this.space.buffer, this.places.layout.factors.W.record, FACTOR, { lines });
      this.call('loadShares');
      yield [first, lines];
    }
  }

  /** Runs a kernel that takes the factors and `Extras`. */
  call(kernel: Kernel): void {
    const { layout, record } = this.places;
    this.run(once([kernel, 1, layout.factors.W.record, layout.factors.H.record, record]));
  }

  run(jobs: Jobs): void {
    this.pool.runNow(jobs);
  }

  private writeParts(dictionary: Float32Array): void {
    const { features, rank, width, perSize, space, places } = this;
    const { rows, count } = places.layout.factors.H;
    const parts = new Float32Array(space.buffer, rows, count * width);
    const seen = new Int32Array(space.buffer, places.extras.seen.address, count);
    const transposed = this.extra('transposed');
    for (let n = 0; n < features; n++) {
      for (let r = 0; r < rank; r++) {
        const share = dictionary[n * rank + r] * perSize[r];
        if (share < NEGLIGIBLE) continue;
        parts[n * width + r] = transposed[r * count + n] = share;
        if (share > MIN_SHARE) seen[n] = -1;
      }
    }
  }
}

function* once(job: Job): Jobs {
  yield job;
}
