import { columnOf } from '../../../../matrix/column.js';
import type { Recipe } from '../../../../features/recipe.js';
import type { Sound } from '../../../../features/sound/sound.js';
import { colorOf, formatNumber } from '../../../report/format.js';
import type { HostFactors } from '../../../../worker/types.js';
import { largest } from '../../../../util/numbers.js';
import type { DataWorker } from '../data-worker.js';
import { button, element, save, showFitError } from '../dom.js';
import { playButton } from '../player.js';
import { Strip } from './profile.js';
import { rowOf, type Tile } from './tile.js';

export const LOWEST_HZ = 40;

/** A part's spectrum and when it sounds, with buttons to hear and save it. */
export function spectrumTile(sound: Sound, recipe: Recipe, worker: DataWorker, part: number): Tile {
  const [spectrum, timeline] = [new Strip(colorOf(part), 96), new Strip(colorOf(part), 56)];
  let factors: HostFactors;
  const wav = () => worker.run('partWav', sound, recipe, factors, part);
  const play = playButton('Play', wav);
  const download = button('Save WAV', () =>
    wav().then((file) => save(file, `part-${part + 1}.wav`), showFitError),
  );
  play.ariaLabel = `Play part ${part + 1}`;
  download.ariaLabel = `Save WAV of part ${part + 1}`;
  const actions = element('div', { className: 'actions' }, play, download);
  return {
    nodes: [...spectrum.nodes, ...timeline.nodes, actions],
    draw({ W, H }) {
      factors = { W, H };
      const values = columnOf(W, part);
      const highest = sound.sampleRate / 2;
      const hertz = (bin: number) => (bin * highest) / (values.length - 1);
      const place = (bin: number) =>
        Math.log(Math.max(hertz(bin - 0.5) / LOWEST_HZ, 1)) / Math.log(highest / LOWEST_HZ);
      const peak = formatNumber(hertz(values.indexOf(largest(values))), 2);
      spectrum.draw(`Spectrum, strongest near ${peak} Hz`, values, { place });
      timeline.draw('Over time', rowOf(H, part));
    },
  };
}
