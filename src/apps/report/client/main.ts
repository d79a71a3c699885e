// The script of every report: draws each chart from the data inside its element.
import { BarChart, HeatmapChart, LineChart } from 'echarts/charts';
import {
  DataZoomSliderComponent,
  GridComponent,
  LegendPlainComponent,
  MarkLineComponent,
  TooltipComponent,
  VisualMapContinuousComponent,
} from 'echarts/components';
import { use } from 'echarts/core';
import { CanvasRenderer, SVGRenderer } from 'echarts/renderers';
import type { ChartSpec } from '../specs.js';
import { barView } from './bar.js';
import { dataOf } from './dom.js';
import { Figure } from './figure.js';
import { drawHeatMap } from './heat.js';
import { lineOption } from './line.js';
import { addSaveButtons, copyOf, sheetOf } from './save.js';
import { startSearch } from './search.js';
import { drawStacks } from './stack.js';

use([
  BarChart,
  HeatmapChart,
  LineChart,
  DataZoomSliderComponent,
  GridComponent,
  LegendPlainComponent,
  MarkLineComponent,
  TooltipComponent,
  VisualMapContinuousComponent,
  CanvasRenderer,
  SVGRenderer,
]);

function drawChart(element: HTMLElement): void {
  const spec = dataOf<ChartSpec>(element);
  const height = element.clientHeight;
  const figure = new Figure(element);
  if (spec.kind === 'heat') drawHeatMap(figure, spec, height);
  else if (spec.kind === 'stack') drawStacks(figure, spec);
  else if (spec.kind === 'bar') figure.draw((width) => barView(spec, width, height));
  else figure.draw(() => ({ option: lineOption(spec), height }));
  addSaveButtons(element, () => figure.toSvg());
}

for (const element of document.querySelectorAll<HTMLElement>('.chart')) {
  const fold = element.closest('details');
  if (fold) fold.addEventListener('toggle', () => drawChart(element), { once: true });
  else drawChart(element);
}
for (const map of document.querySelectorAll<SVGSVGElement>('.consensus')) {
  // Only the browser knows how wide the names are.
  const { x, y, width, height } = map.getBBox();
  map.setAttribute('viewBox', `${x} ${y} ${width + 4} ${height}`);
  addSaveButtons(map, () => copyOf(map));
}
for (const gallery of document.querySelectorAll('.gallery')) {
  addSaveButtons(gallery, () => sheetOf(gallery));
}
document.querySelectorAll('.search').forEach(startSearch);
