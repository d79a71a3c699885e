import type { Known } from '../fit/known.js';
import { betaOf } from '../fit/loss.js';
import { decodeModel, encodeModel, type SavedModel, type SavedState } from '../model/format.js';
import { crc32 } from '../util/crc32.js';
import { fromSaved, toSaved, type Fitted } from './fitted.js';
import type { Settings } from './options.js';
import type { Checkpoint } from './types.js';

const DEFAULT_SECONDS = 30;

/** The options that make a fit another fit. Budgets may change between runs. */
const DECISIVE = ['seed', 'l1W', 'l1H', 'l2W', 'l2H', 'missing', 'fixedComponents'] as const;

const ADVICE = 'Remove it, or give this fit a checkpoint of its own.';

type Progress = Omit<SavedState, 'kind'>;

/** One checksum of several arrays. */
export function fingerprint(arrays: ArrayBufferView[]): number {
  const sums = Uint32Array.from(arrays, ({ buffer, byteOffset, byteLength }) =>
    crc32(new Uint8Array(buffer, byteOffset, byteLength)),
  );
  return crc32(new Uint8Array(sums.buffer));
}

/** A fit's dealings with its checkpoint, which is a model file with the fit's progress added. */
export class Journal {
  private savedAt = -Infinity;
  private readonly given: number;

  constructor(
    private readonly checkpoint: Checkpoint,
    private readonly kind: 'fit' | 'fitDataset',
    private readonly settings: Settings,
    known: Known | undefined,
    /** A fingerprint of the data, where there can be one. */
    private readonly data = 0,
  ) {
    const { rank, fixedComponents } = settings;
    const { shape: [features, width] = [0, rank], values = [] } = known?.dictionary ?? {};
    const column = (r: number) =>
      Float32Array.from({ length: features }, (_, feature) => values[feature * width + r]);
    this.given = fingerprint(fixedComponents.map(column));
  }

  /** What an earlier run of the same fit saved. Anything else is an error, and is not replaced. */
  async resume(): Promise<(Progress & { fitted: Fitted }) | undefined> {
    const bytes = await this.checkpoint.load();
    if (!bytes) return undefined;
    const name = `The checkpoint ${this.checkpoint.name ?? ''}`.trim();
    const saved = decodeModel(bytes, name);
    const difference = this.difference(saved);
    if (difference) throw new Error(`${name} ${difference}. ${ADVICE}`);
    return { ...saved.state!, fitted: fromSaved(saved) };
  }

  /** The first save is due at once, so that a place that cannot be written shows early. */
  get isDue(): boolean {
    const { seconds = DEFAULT_SECONDS } = this.checkpoint;
    return performance.now() - this.savedAt >= 1000 * seconds;
  }

  async save(fitted: Fitted, progress: Progress): Promise<void> {
    const { kind, data, given } = this;
    const model = toSaved(fitted, this.settings);
    const values = { ...model.state?.values, ...progress.values, data, given };
    const matrices = { ...model.state?.matrices, ...progress.matrices };
    const state = { kind, values, matrices, history: progress.history };
    await this.checkpoint.save(encodeModel({ ...model, state }));
    this.savedAt = performance.now();
  }

  private difference({ dictionary, options, state }: SavedModel): string | undefined {
    const { settings, kind } = this;
    if (state?.kind !== kind) return `holds a model, but not the progress of ${kind}()`;
    const [, rank] = dictionary.shape;
    if (rank !== settings.rank) return `has rank ${rank}, not ${settings.rank}`;
    const saved = { loss: 'kl' as const, l2W: 0, l2H: 0, ...options };
    if (betaOf(saved.loss) !== betaOf(settings.loss)) {
      return `has loss ${saved.loss}, not ${settings.loss}`;
    }
    for (const name of DECISIVE) {
      const [then, now] = [saved, settings].map((each) => JSON.stringify(each[name]));
      if (then !== now) return `has ${name} ${then}, not ${now}`;
    }
    if (state.values.given !== this.given) return 'has other fixed components';
    if (state.values.data !== this.data) return 'is from a fit of other data';
    return undefined;
  }
}
