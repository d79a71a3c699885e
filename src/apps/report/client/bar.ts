import { colorOf } from '../format.js';
import type { BarSpec } from '../specs.js';
import { columnLabels, rowLabels } from './labels.js';
import { categoryAxis, groupLabels, showValue, tooltip, valueAxis, type View } from './shared.js';

export function barView(spec: BarSpec, width: number, height: number): View {
  const { labels, values, y, colors = [colorOf(0)], groups, horizontal } = spec;
  const amounts = { ...valueAxis(y), splitNumber: 3 };
  const bars = {
    tooltip: tooltip('axis', ([{ dataIndex: k }]: { dataIndex: number }[]) => [
      labels[k],
      `${y.name}: ${showValue(values[k], y)}`,
    ]),
    series: {
      type: 'bar',
      barCategoryGap: '25%',
      barMaxWidth: 48,
      data: values.map((value, k) => ({ value, itemStyle: { color: colors[k % colors.length] } })),
    },
  };
  if (horizontal) {
    const { axisLabel, rowHeight } = rowLabels(labels, width);
    const yAxis = { ...categoryAxis(labels, axisLabel), inverse: true };
    return {
      option: { ...bars, xAxis: amounts, yAxis },
      height: Math.max(height, 60 + rowHeight * labels.length),
    };
  }
  const below = groups
    ? { axisLabel: groupLabels(groups), height: 0 }
    : columnLabels(labels, width - 80);
  return {
    option: { ...bars, xAxis: categoryAxis(labels, below.axisLabel), yAxis: amounts },
    height: height + below.height,
  };
}
