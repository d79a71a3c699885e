import type { Sorted } from '../../../features/sort-files.js';
import type { Dataset, Kind, ReadSettings } from '../data/types.js';
import { DataWorker, revive } from './data-worker.js';
import { decodeSound } from './decode-sound.js';
import { byId, setStatus } from './dom.js';
import { onFiles } from './file-sources.js';
import { showReadError, showReadingForm } from './reading-form.js';

/** The Data card: turns samples and files into datasets. The latest request wins. */
export class Intake {
  private readonly worker = new DataWorker();
  private readonly samples = [...byId('samples').querySelectorAll('button')];
  private source?: Sorted<File>;
  private settings: ReadSettings = {};
  private latest = 0;

  constructor(private readonly receive: (dataset: Dataset) => void) {
    for (const sample of this.samples) sample.onclick = () => this.openSample(sample.value as Kind);
    onFiles((files) => this.openFiles(files));
  }

  openSample(kind: Kind): void {
    this.choose(undefined);
    void this.load(async () => revive(await this.worker.run('sample', kind)), kind);
  }

  private openFiles(files: Promise<File[]>): void {
    this.choose(undefined);
    void this.load(async (checkLatest) => {
      const source = await this.worker.run('sortFiles', await files);
      checkLatest();
      this.choose(source);
      return this.read(source);
    });
  }

  private choose(source: Sorted<File> | undefined): void {
    this.source = source;
    this.settings = {};
    showReadingForm(source?.kind, {}, this.change);
  }

  private readonly change = (settings: ReadSettings) => {
    const source = this.source!;
    this.settings = { ...this.settings, ...settings };
    void this.load(() => this.read(source));
    // Once the focus has moved on, if it was Tab that ended the edit.
    setTimeout(() =>
      showReadingForm(this.settings.readAs ?? source.kind, this.settings, this.change),
    );
  };

  private async read({ kind, files, note }: Sorted<File>): Promise<Dataset> {
    const { worker, settings } = this;
    if (kind !== 'sound') {
      const tagged = await worker.run('read', settings.readAs ?? kind, files, settings);
      return annotate(revive(tagged), note);
    }
    const decoded = await decodeSound(files);
    const tagged = await worker.run('readSound', files[0].name, decoded.sound, settings);
    return annotate(revive(tagged), decoded.note, note);
  }

  private async load(make: (checkLatest: () => void) => Promise<Dataset>, sample?: Kind) {
    const request = ++this.latest;
    const checkLatest = () => {
      if (request !== this.latest) throw new Error('Superseded.');
    };
    this.worker.cancel();
    byId('read-error').replaceChildren();
    setStatus({ reading: true });
    try {
      const dataset = await make(checkLatest);
      checkLatest();
      for (const it of this.samples) it.ariaPressed = String(it.value === sample);
      this.receive(dataset);
    } catch (error) {
      if (request === this.latest) showReadError(error, this.change);
    }
    if (request === this.latest) setStatus({ reading: false });
  }
}

function annotate(dataset: Dataset, ...notes: (string | undefined)[]): Dataset {
  return { ...dataset, description: [dataset.description, ...notes].filter(Boolean).join('; ') };
}
