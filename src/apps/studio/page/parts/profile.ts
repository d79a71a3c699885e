import { columnOf } from '../../../../matrix/column.js';
import { largest } from '../../../../util/numbers.js';
import { colorOf } from '../../../report/format.js';
import { signatureLayout } from '../../../report/signatures.js';
import { element } from '../dom.js';
import { rowName, rowOf, type Tile } from './tile.js';

const WIDTH = 560;

/** A small labelled chart of non-negative values. */
export class Strip {
  readonly nodes: Node[];
  private readonly canvas: HTMLCanvasElement;
  private readonly layout: ReturnType<typeof signatureLayout>;
  private readonly caption = element('small');

  constructor(
    private readonly colour: string,
    height: number,
    /** The names of the values. Mutation types are then drawn in their customary order and colours. */
    names?: string[],
  ) {
    this.canvas = element('canvas', { width: WIDTH, height, role: 'img' });
    this.layout = names && signatureLayout(names);
    this.nodes = [this.caption, this.canvas];
  }

  /** `place` maps an index to the way across, from 0 to 1. `top` is the value at full height. */
  draw(
    caption: string,
    values: Float32Array,
    { place = (k: number) => k / values.length, top = 0 } = {},
  ): void {
    this.caption.textContent = this.canvas.ariaLabel = caption;
    const { height } = this.canvas;
    // Their black would be lost on a dark page.
    if (this.layout) this.canvas.style.background = '#f4f6f9';
    const peaks = new Float32Array(WIDTH);
    const ordered = this.layout?.rows.map((row) => values[row]) ?? values;
    ordered.forEach((value, k) => {
      const first = Math.max(0, Math.floor(WIDTH * place(k)));
      const end = Math.min(WIDTH, Math.max(first + 1, Math.floor(WIDTH * place(k + 1))));
      for (let x = first; x < end; x++) if (value > peaks[x]) peaks[x] = value;
    });
    const scale = (height - 6) / (top || largest(peaks) || 1);
    const context = this.canvas.getContext('2d')!;
    context.clearRect(0, 0, WIDTH, height);
    peaks.forEach((peak, x) => {
      const bar = Math.ceil(((x + 1) * values.length) / WIDTH) - 1;
      context.fillStyle = this.layout?.colors[bar] ?? this.colour;
      context.fillRect(x, height, 1, -1 - scale * peak);
    });
  }
}

/** A part's column of W and row of H, in the order of the file. */
export function profileTile(names: string[] | undefined, part: number): Tile {
  const [rows, samples] = [new Strip(colorOf(part), 120, names), new Strip(colorOf(part), 60)];
  return {
    nodes: [...rows.nodes, ...samples.nodes],
    draw({ W, H }) {
      const values = columnOf(W, part);
      const peak = Math.max(0, values.indexOf(largest(values)));
      rows.draw(`Across the rows; highest at ${rowName(names, peak)}`, values);
      samples.draw('Across the samples', rowOf(H, part));
    },
  };
}
