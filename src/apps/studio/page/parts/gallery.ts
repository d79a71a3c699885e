import { columnOf } from '../../../../matrix/column.js';
import type { Frame } from '../../../../features/pictures/draw.js';
import { formatPercent } from '../../../report/format.js';
import { signatureLayout } from '../../../report/signatures.js';
import { shareThread } from '../../../../util/yield.js';
import type { HostFactors } from '../../../../worker/types.js';
import type { Dataset } from '../../data/types.js';
import type { DataWorker } from '../data-worker.js';
import { byId, element } from '../dom.js';
import { playButton, stopPlaying } from '../player.js';
import { showRebuilt, type Rebuilt } from '../rebuilt/card.js';
import { paint, pictureTile } from './picture.js';
import { profileTile } from './profile.js';
import { samplesTile } from './samples.js';
import { takeSnapshot } from './snapshot.js';
import { spectrumTile } from './spectrum.js';
import { termsTile } from './terms.js';
import { type Tile } from './tile.js';

interface View {
  label: string;
  className: string;
  /** How samples are drawn, if as pictures. */
  frame?: Frame;
  tile(part: number): Tile;
}

const PREVIEWS = 8;

/** The card that shows one dataset and its parts. */
export class Gallery {
  private readonly choice = byId<HTMLSelectElement>('view');
  private readonly views: View[];
  private cards: { tiles: Tile[]; share: HTMLElement }[] = [];
  private factors?: HostFactors;
  private rebuilt?: Rebuilt;

  constructor(
    private readonly dataset: Dataset,
    worker: DataWorker,
  ) {
    stopPlaying();
    this.views = viewsOf(dataset, worker);
    byId('title').textContent = dataset.title;
    byId('description').textContent = dataset.description;
    byId('preview').replaceChildren(...preview(dataset, worker));
    byId('parts').replaceChildren();
    this.choice.replaceChildren(...this.views.map(({ label }) => new Option(label)));
    this.choice.hidden = this.views.length === 1;
    this.choice.onchange = () => {
      this.cards = [];
      if (this.factors) void this.draw(this.factors);
      this.compare(this.rebuilt);
    };
    byId<HTMLInputElement>('rebuilt-sample').value = '';
    this.compare(undefined);
  }

  /** Shows how well a finished fit rebuilds the data, in the manner of the chosen view. */
  compare(rebuilt: Rebuilt | undefined): void {
    this.rebuilt = rebuilt;
    showRebuilt(rebuilt, this.views[this.choice.selectedIndex].frame);
  }

  async draw(factors: HostFactors): Promise<void> {
    this.factors = factors;
    const rank = factors.W.shape[1];
    if (this.cards.length !== rank) this.layOut(rank);
    const snapshot = takeSnapshot(factors, this.dataset);
    for (const [part, { tiles, share }] of this.cards.entries()) {
      for (const tile of tiles) tile.draw(snapshot);
      share.textContent = formatPercent(snapshot.sizes[part]);
      await shareThread();
      if (this.factors !== factors) return;
    }
  }

  private layOut(rank: number): void {
    // The button that would stop a part's sound is about to go.
    if (this.cards.length > 0) stopPlaying();
    const view = this.views[this.choice.selectedIndex];
    this.cards = Array.from({ length: rank }, (_, part) => ({
      tiles: [view.tile(part), samplesTile(this.dataset, part, view.frame)],
      share: element('span', { title: 'Share of the data' }),
    }));
    const items = this.cards.map(({ tiles, share }, part) => {
      const name = element('b', {}, `Part ${part + 1}`);
      return element(
        'li',
        {},
        element('div', { className: 'caption' }, name, share),
        ...tiles.flatMap(({ nodes }) => nodes),
      );
    });
    byId('parts').className = `${view.className}${rank > 12 ? ' many' : ''}`;
    byId('parts').replaceChildren(...items);
  }
}

/** The first is the default. */
function viewsOf({ kind, frame, sound, recipe, rowNames }: Dataset, worker: DataWorker): View[] {
  const view = (label: string, className: string, tile: View['tile']) => ({
    label,
    className,
    tile,
  });
  if (sound && recipe)
    return [view('Spectra', 'spectra', (part) => spectrumTile(sound, recipe, worker, part))];
  const pictures = (frame ? [!!frame.byColumns, !frame.byColumns] : []).map((byColumns) => {
    const turned = { ...frame!, byColumns };
    const label = `Pictures, by ${byColumns ? 'columns' : 'rows'}`;
    return { ...view(label, 'pictures', (part) => pictureTile(turned, part)), frame: turned };
  });
  const terms = view('Telling rows', 'lists', (part) => termsTile(rowNames, part));
  const profiles = view('Profiles', 'profiles', (part) => profileTile(rowNames, part));
  if (kind !== 'table') return [pictures[0] ?? terms];
  return [
    ...pictures,
    ...(rowNames && !signatureLayout(rowNames) ? [terms, profiles] : [profiles, terms]),
  ];
}

function preview({ matrix, frame, sound }: Dataset, worker: DataWorker): Node[] {
  if (sound) return [playButton('Play the original', () => worker.run('wavFile', sound))];
  if (!frame) return [];
  const count = Math.min(PREVIEWS, matrix.shape[1]);
  const canvases = Array.from({ length: count }, (_, k) => {
    const canvas = element('canvas', { ariaHidden: 'true' });
    paint(canvas, frame, columnOf(matrix, Math.floor((k * matrix.shape[1]) / count)));
    return canvas;
  });
  return [element('small', {}, 'Input'), ...canvases];
}
