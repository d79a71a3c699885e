import { binName, blockMean, splitEvenly } from './bins.js';
import { embedJson, html, toBase64, type Html } from './html.js';
import {
  EMPTY,
  LEVELS,
  type BarSpec,
  type ChartSpec,
  type HeatSpec,
  type LineSpec,
  type StackSpec,
} from './specs.js';

export interface Frame {
  /** Says what the chart shows to those who cannot see it. */
  label: string;
  /** In pixels. Long labels add to it. The width is that of the chart's place on the page. */
  height?: number;
}

export interface HeatMap extends Omit<HeatSpec, 'cells'> {
  /** A cell's value; NaN leaves it blank. */
  at(row: number, column: number): number;
}

/** Past these, neighbours are averaged, which keeps the page small. */
const MOST = { rows: 500, columns: 40_000, cells: 1_500_000 };

function chart(spec: ChartSpec, { label, height = 280 }: Frame): Html {
  return html`<div class="chart" role="img" aria-label="${label}" style="height:${height}px">
    ${embedJson(spec)}
  </div>`;
}

export function lineChart(spec: LineSpec, frame: Frame): Html {
  return chart({ kind: 'line', ...spec }, frame);
}

export function barChart(spec: BarSpec, frame: Frame): Html {
  return chart({ kind: 'bar', ...spec }, frame);
}

export function stackChart(spec: StackSpec, frame: Frame): Html {
  return chart({ kind: 'stack', ...spec }, frame);
}

/** The most columns that a heat map with this many rows keeps apart. */
export function widestHeatMap(rows: number): number {
  return rows > MOST.rows ? MOST.rows : Math.min(MOST.columns, Math.floor(MOST.cells / rows));
}

/** A heat map of any size. Columns too many to draw are averaged until the reader zooms in. */
export function heatMap(
  { rows, columns, value, at, grouping, hints }: HeatMap,
  frame: Frame,
): Html {
  const rowBins = splitEvenly([0, rows.names.length], MOST.rows);
  const columnBins = splitEvenly([0, columns.names.length], widestHeatMap(rows.names.length));
  const cells = new Uint8Array(rowBins.length * columnBins.length);
  let k = 0;
  for (const rowBin of rowBins) {
    for (const columnBin of columnBins) {
      const share = (blockMean(at, rowBin, columnBin) - value.min) / (value.max - value.min || 1);
      cells[k++] = Number.isNaN(share)
        ? EMPTY
        : Math.round(LEVELS * Math.min(Math.max(share, 0), 1));
    }
  }
  return chart(
    {
      kind: 'heat',
      rows: { ...rows, names: rowBins.map((bin) => binName(rows.names, bin)) },
      columns: { ...columns, names: columnBins.map((bin) => binName(columns.names, bin)) },
      cells: toBase64(cells),
      value,
      grouping,
      hints: rowBins.length === hints?.length ? hints : undefined,
    },
    frame,
  );
}
