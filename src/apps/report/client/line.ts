import { colorOf } from '../format.js';
import type { LineSpec, Series } from '../specs.js';
import { showValue, SOFT, tooltip, valueAxis } from './shared.js';

/** A band is an unseen line along its lower edge, with its width stacked on top. */
function bandSeries({ points, band }: Series, color: string, k: number) {
  if (!band) return [];
  const edge = {
    type: 'line',
    stack: `band ${k}`,
    stackStrategy: 'all',
    symbol: 'none',
    lineStyle: { opacity: 0 },
  };
  return [
    { ...edge, data: points.map(([x], i) => [x, band[i][0]]) },
    {
      ...edge,
      data: points.map(([x], i) => [x, band[i][1] - band[i][0]]),
      areaStyle: { color, opacity: 0.15 },
    },
  ];
}

export function lineOption({ x, y, series, mark }: LineSpec) {
  const hasLegend = series.length > 1;
  const colors = series.map(({ color }, k) => color ?? colorOf(k));
  const markLine = mark && {
    silent: true,
    symbol: 'none',
    lineStyle: { color: SOFT, type: 'dashed' },
    label: { formatter: () => mark.label, color: SOFT, distance: 10 },
    data: [{ xAxis: mark.x }],
  };
  const lines = series.map(({ name, points }, k) => ({
    type: 'line',
    name,
    data: points,
    color: colors[k],
    symbol: 'circle',
    symbolSize: 6,
    showSymbol: points.length <= 40,
    markLine: k === 0 ? markLine : undefined,
  }));
  type Point = { seriesIndex: number; value: [number, number] };
  return {
    grid: { top: 12 + (hasLegend ? 24 : 0) + (mark ? 18 : 0) },
    legend: { show: hasLegend, top: 0, selectedMode: false, data: series.map(({ name }) => name) },
    xAxis: { ...valueAxis(x), scale: true, splitLine: { show: false } },
    yAxis: { ...valueAxis(y), scale: true },
    tooltip: tooltip('axis', (points: Point[]) => [
      `${x.name} ${showValue(points[0].value[0], x)}`,
      ...points
        .filter(({ seriesIndex, value }) => seriesIndex < series.length && value[1] !== null)
        .map(
          ({ seriesIndex, value }) => `${series[seriesIndex].name}: ${showValue(value[1], y, 5)}`,
        ),
    ]),
    series: [...lines, ...series.flatMap((each, k) => bandSeries(each, colors[k], k))],
  };
}
