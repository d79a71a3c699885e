import { binName, blockMean, splitEvenly, type Bin } from '../bins.js';
import { formatNumber } from '../format.js';
import { EMPTY, LEVELS, NAMED_COLUMNS, type HeatSpec } from '../specs.js';
import { addControls } from './dom.js';
import { make } from './element.js';
import type { Figure } from './figure.js';
import { groupColumns } from './grouping.js';
import { heatFrame } from './heat-frame.js';
import { columnLabels, rowLabels } from './labels.js';
import { categoryAxis, showValue, SOFT, tooltip } from './shared.js';

/** What is drawn at once. */
const MOST = { rows: 150, columns: 400, cells: 22_500 };
/** In a chart narrower than this, rows go without their hints. */
const ROOM_FOR_HINTS = 700;

export function drawHeatMap(figure: Figure, spec: HeatSpec, height: number): void {
  const { rows, columns, cells, value, grouping, hints } = spec;
  const bytes = atob(cells);
  const width = columns.names.length;
  const at = (row: number, column: number) => {
    const level = bytes.charCodeAt(row * width + column);
    return level === EMPTY ? NaN : value.min + ((value.max - value.min) * level) / LEVELS;
  };
  const rowBins = splitEvenly([0, rows.names.length], MOST.rows);
  const rowNames = rowBins.map((bin) => binName(rows.names, bin));
  const stripes = Math.min(MOST.columns, Math.floor(MOST.cells / rowBins.length));
  const given = columns.names.map((_, column) => column);
  const grouped = grouping ? groupColumns([rows.names.length, width], at) : given;
  let order = grouping?.on ? grouped : given;
  let range: Bin = [0, width];

  /** The parts that change with the zoom. */
  const content = (pixels: number) => {
    const bins = splitEvenly(range, stripes);
    const count = range[1] - range[0];
    const named = count <= NAMED_COLUMNS;
    const names = bins.map(([start, end]) => {
      const first = columns.names[order[start]];
      return end - start > 1 ? `${first} and ${end - start - 1} more` : first;
    });
    const caption =
      (count < width ? `${formatNumber(count)} of ` : '') +
      `${formatNumber(width)} ${columns.noun}` +
      (count > stripes ? `, about ${formatNumber(count / stripes, 2)} to a stripe` : '');
    const below = columnLabels(named ? names : [], 0.75 * pixels);
    const ordered = (row: number, place: number) => at(row, order[place]);
    const option = {
      xAxis: [
        {
          ...categoryAxis(names, { ...below.axisLabel, show: named }),
          name: named ? '' : caption,
          nameLocation: 'middle',
          nameGap: 10,
          nameTextStyle: { color: SOFT },
        },
        // The slider moves along this unseen axis of all the columns.
        { type: 'value', show: false, min: 0, max: width },
      ],
      tooltip: tooltip('item', ({ value: [x, y, mean] }: { value: number[] }) => [
        names[x],
        rowNames[y],
        `${value.name}: ${showValue(mean, value, 2)}`,
      ]),
      series: {
        type: 'heatmap',
        data: rowBins.flatMap((rowBin, y) =>
          bins.map((bin, x) => [x, y, blockMean(ordered, rowBin, bin)]),
        ),
        itemStyle: { borderColor: '#fff', borderWidth: named && rowBins.length <= 50 ? 1 : 0 },
        progressive: 0,
        emphasis: { disabled: true },
      },
    };
    return { option, below: below.height };
  };

  figure.draw((pixels) => {
    const labels =
      hints && pixels > ROOM_FOR_HINTS
        ? rowNames.map((name, y) => `${hints[y]} · ${name}`)
        : rowNames;
    const { axisLabel, rowHeight } = rowLabels(labels, pixels);
    const { option, below } = content(pixels);
    const yAxis = { ...categoryAxis(labels, axisLabel), inverse: true };
    return {
      option: { ...heatFrame(spec, range), ...option, yAxis },
      // Zooming in brings the columns' names, which need room.
      height:
        Math.max(height, 90 + rowHeight * labels.length, width > NAMED_COLUMNS ? 280 : 0) + below,
    };
  });
  figure.chart.on('datazoom', (event) => {
    const { start, end } = event as { start: number; end: number };
    range = [Math.round((start * width) / 100), Math.round((end * width) / 100)];
    figure.chart.setOption(content(figure.chart.getWidth()).option);
  });
  if (!grouping) return;
  const input = make('input', { type: 'checkbox', checked: grouping.on });
  input.onchange = () => {
    order = input.checked ? grouped : given;
    figure.redraw();
  };
  addControls(figure.element, [input, grouping.label]);
}
