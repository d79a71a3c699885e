import { LineChart } from 'echarts/charts';
import { GridComponent, TooltipComponent } from 'echarts/components';
import { init, use } from 'echarts/core';
import { CanvasRenderer } from 'echarts/renderers';
import { formatNumber } from '../../report/format.js';
import { byId } from './dom.js';
import type { Lane } from './race.js';
import { formatTime, SOLVERS } from './solvers.js';

use([LineChart, GridComponent, TooltipComponent, CanvasRenderer]);

const compact = new Intl.NumberFormat('en-US', {
  notation: 'compact',
  maximumSignificantDigits: 4,
});

/** Each solver's cost against time or iteration, on a logarithmic axis. */
export class Plot {
  private readonly chart = init(byId('plot'));
  private readonly axis = byId<HTMLSelectElement>('axis');
  private lanes: Lane[] = [];

  constructor() {
    const redraw = () => this.draw(this.lanes);
    this.axis.onchange = redraw;
    matchMedia('(prefers-color-scheme: dark)').onchange = redraw;
    new ResizeObserver(() => this.chart.resize()).observe(byId('plot'));
  }

  draw(lanes: Lane[]): void {
    this.lanes = lanes;
    const byTime = this.axis.value === 'time';
    const style = getComputedStyle(document.body);
    const [soft, rule] = ['--soft', '--rule'].map((name) => style.getPropertyValue(name));
    const axis = (formatter: (value: number) => string) => ({
      axisLine: { show: false },
      axisTick: { show: false },
      axisLabel: { color: soft, hideOverlap: true, margin: 12, formatter },
      splitLine: { lineStyle: { color: rule } },
    });
    const formatX = byTime ? formatTime : (value: number) => formatNumber(Math.round(value));
    const formatY = (cost: number) =>
      cost >= 1e3 && cost < 1e15 ? compact.format(cost) : formatNumber(cost, 4);
    const series = lanes.map(({ solver, points }) => ({
      type: 'line',
      name: SOLVERS[solver].name,
      color: SOLVERS[solver].colour,
      symbol: 'circle',
      symbolSize: points.length > 60 ? 2 : 5,
      showAllSymbol: true,
      data: points.map((it) => [byTime ? Math.max(it.seconds, 1e-4) : it.iteration, it.cost]),
    }));
    const tooltip = {
      // The default writes inline styles, which the page's policy forbids.
      renderMode: 'richText',
      formatter: ({ seriesName, value }: { seriesName: string; value: number[] }) =>
        `${seriesName} at ${formatX(value[0])}: ${formatNumber(value[1], 5)}`,
    };
    this.chart.setOption(
      {
        animation: false,
        grid: { left: 52, right: 24, top: 10, bottom: 28 },
        xAxis: { type: 'log', min: 'dataMin', max: 'dataMax', ...axis(formatX) },
        yAxis: { type: 'value', scale: true, splitNumber: 4, ...axis(formatY) },
        tooltip,
        series,
      },
      { replaceMerge: 'series', lazyUpdate: true },
    );
  }
}
