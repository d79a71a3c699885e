import type { Known } from '../fit/known.js';
import { storageOf } from '../matrix/storage.js';
import { decodeModel, encodeModel, type SavedModel, type SavedState } from '../model/format.js';
import { meaningOf, rowsWhere } from '../options/select.js';
import { bytesOf } from '../util/bytes.js';
import { crc32 } from '../util/crc32.js';
import { fromSaved, toSaved, type Fitted } from './fitted.js';
import type { Settings } from './options.js';
import type { Checkpoint } from './types.js';

const DEFAULT_SECONDS = 30;

const ADVICE = 'Remove it, or give this fit a checkpoint of its own.';

/** Ends the `kind` of a stream that was fitted all at once, which 0.2 would take for finished. */
const WHOLE = ' whole';

type Progress = Omit<SavedState, 'kind'>;
export type Resumed = Progress & { fitted: Fitted };

/** One checksum of several arrays. */
export function fingerprint(arrays: ArrayBufferView[]): number {
  return crc32(bytesOf(Uint32Array.from(arrays, (array) => crc32(bytesOf(array)))));
}

/** A fit's dealings with its checkpoint, which is a model file with the fit's progress added. */
export class Journal {
  private savedAt = -Infinity;
  /** Fingerprints of the fixed components, of the start, and of the data if there can be one. */
  private readonly marks: Record<'given' | 'start' | 'data', number>;
  private saved?: SavedModel;

  /** What another fit saved is an error, and is not replaced. */
  static async open(
    checkpoint: Checkpoint | undefined,
    method: 'fit' | 'fitDataset',
    settings: Settings,
    known?: Known,
  ): Promise<Journal | undefined> {
    if (!checkpoint) return undefined;
    const journal = new Journal(checkpoint, method, settings, known);
    const bytes = await checkpoint.load();
    if (bytes) journal.adopt(decodeModel(bytes, journal.name));
    return journal;
  }

  private constructor(
    private readonly checkpoint: Checkpoint,
    private readonly method: string,
    private readonly settings: Settings,
    private readonly known?: Known,
  ) {
    const mark = (list: readonly number[] = []) =>
      fingerprint(list.length > 0 ? storageOf(known!.dictionary).readColumns(list) : []);
    this.marks = { given: mark(settings.fixedComponents), start: mark(known?.components), data: 0 };
  }

  /** Whether it holds a stream that was fitted all at once. */
  get isWhole(): boolean {
    return !!this.saved?.state!.kind.endsWith(WHOLE);
  }

  /** What an earlier run saved. `data` is the fingerprint of data that is fitted all at once. */
  resume(data = 0): Resumed | undefined {
    const { saved } = this;
    if (saved && saved.state!.values.data !== data) this.refuse('is from a fit of other data');
    this.marks.data = data;
    return saved && { ...saved.state!, fitted: fromSaved(saved) };
  }

  /** Lets the fit start afresh. */
  forget(): void {
    this.saved = undefined;
  }

  /** The first save is due at once, so that a place that cannot be written shows early. */
  get isDue(): boolean {
    const { seconds = DEFAULT_SECONDS } = this.checkpoint;
    return performance.now() - this.savedAt >= 1000 * seconds;
  }

  async save(fitted: Fitted, progress: Progress): Promise<void> {
    const { method, marks } = this;
    const model = toSaved(fitted, this.settings);
    const values = { ...model.state?.values, ...progress.values, ...marks };
    const matrices = { ...model.state?.matrices, ...progress.matrices };
    const kind = method === 'fitDataset' && marks.data ? method + WHOLE : method;
    const state = { kind, values, matrices, history: progress.history };
    await this.checkpoint.save(encodeModel({ ...model, state }));
    this.savedAt = performance.now();
  }

  private get name(): string {
    return `The checkpoint ${this.checkpoint.name ?? ''}`.trim();
  }

  private refuse(difference: string): never {
    throw new Error(`${this.name} ${difference}. ${ADVICE}`);
  }

  private adopt(saved: SavedModel): void {
    const { settings, method, marks, known } = this;
    const { dictionary, options, state } = saved;
    if (state?.kind.replace(WHOLE, '') !== method) {
      this.refuse(`holds a model, but not the progress of ${method}()`);
    }
    const [, rank] = dictionary.shape;
    if (rank !== settings.rank) this.refuse(`has rank ${rank}, not ${settings.rank}`);
    for (const [name] of rowsWhere((row) => row.decisive)) {
      const [then, now] = [options, settings].map((each) => meaningOf(name, each));
      if (then !== now) this.refuse(`has ${name} ${then}, not ${now}`);
    }
    // 0.2 saved no `start`, so there only the kind of start can be told.
    const { given, start = marks.start } = state!.values;
    if (given !== marks.given) this.refuse('has other fixed components');
    const init = typeof settings.init === 'string' ? settings.init : undefined;
    // A warm start from the checkpoint's own model goes on with the same fit.
    const isOwn = known?.dictionary.values.every((value, k) => value === dictionary.values[k]);
    if (!isOwn && (start !== marks.start || options.init !== init))
      this.refuse('has another start');
    marks.start = start;
    this.saved = saved;
  }
}
