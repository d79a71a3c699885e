import { formatNumber, formatPercent } from '../format.js';
import type { Grouping, StackSpec } from '../specs.js';
import { addControls, widest } from './dom.js';
import { make } from './element.js';
import type { Figure } from './figure.js';
import { groupColumns } from './grouping.js';
import { columnLabels, rowLabels, shorten } from './labels.js';
import { categoryAxis, groupLabels, tooltip, valueAxis, type View } from './shared.js';

/** With more samples than this, their names are left to the tooltips. */
const NAMED = 60;
/** The pixels that an upright label takes along the axis. */
const LABEL = 16;
const SHARE = valueAxis({ name: 'share', percent: true, min: 0, max: 1 });

/** A stack, or with no shares a gap between groups. */
interface Bar {
  name: string;
  shares?: number[];
}

export function drawStacks(figure: Figure, spec: StackSpec): void {
  const { groupings } = spec;
  const menu = (names: string[]) =>
    make('select', { onchange: () => figure.redraw() }, ...names.map((it) => new Option(it)));
  const by = menu([...groupings.map(({ name }) => name), '(nothing)']);
  const show = menu(['each sample', 'the mean of each group']);
  // Means have a line for each name, however many groups there are.
  if (groupings[0]?.names.length > figure.element.clientWidth / 60) show.selectedIndex = 1;
  if (groupings.length > 0) addControls(figure.element, ['Group by', by], ['Show', show]);
  figure.draw((width) => {
    const grouping: Grouping | undefined = groupings[by.selectedIndex];
    show.disabled = !grouping;
    return grouping && show.selectedIndex === 1
      ? meansView(spec, grouping, width)
      : samplesView(spec, grouping, width);
  });
}

function meansView(spec: StackSpec, { names, sizes, means }: Grouping, width: number): View {
  const labels = names.map((name, k) => `${name} (${formatNumber(sizes[k])})`);
  const { axisLabel, rowHeight } = rowLabels(labels, width);
  const bars = labels.map((name, k) => ({ name, shares: means[k] }));
  const axes = { xAxis: SHARE, yAxis: { ...categoryAxis(labels, axisLabel), inverse: true } };
  return stacked(spec, bars, axes, width, 50 + Math.max(rowHeight, 28) * bars.length);
}

function samplesView(spec: StackSpec, grouping: Grouping | undefined, width: number): View {
  const { series, samples, stacks, inOrder } = spec;
  const named = samples.length <= NAMED;
  const order =
    inOrder || named
      ? [...samples.keys()]
      : groupColumns([series.length, samples.length], (r, t) => stacks[t][r]);
  const plotWidth = width - 80;
  const groups = (grouping?.names ?? [''])
    .map((name, k) => ({
      name,
      members: order.filter((t) => !grouping || grouping.groupOf[t] === k),
    }))
    .filter(({ members }) => members.length > 0);
  // Gaps keep small groups a label apart. At worst, each takes that much from the bars.
  const barsPerLabel =
    (LABEL * samples.length) / Math.max(plotWidth - LABEL * groups.length, plotWidth / 3);
  const bars: Bar[] = [];
  const runs: { name: string; size: number }[] = [];
  groups.forEach(({ name: group, members }, k) => {
    if (k > 0) {
      const apart = (members.length + groups[k - 1].members.length) / 2;
      const size = Math.ceil(Math.max(samples.length / 150, barsPerLabel - apart));
      runs.push({ name: '', size });
      bars.push(...new Array<Bar>(size).fill({ name: '' }));
    }
    runs.push({ name: shorten(group), size: members.length });
    const suffix = grouping ? ` · ${group}` : '';
    bars.push(...members.map((t) => ({ name: samples[t] + suffix, shares: stacks[t] })));
  });

  const names = bars.map(({ name }) => name);
  let below: { axisLabel: object; height: number } = columnLabels(names, plotWidth);
  if (grouping && !named) {
    const fits = runs.every(({ name, size }) => widest([name]) <= (size * plotWidth) / bars.length);
    below = {
      axisLabel: { ...groupLabels(runs), rotate: fits ? 0 : 90, hideOverlap: true },
      height: fits ? 14 : widest(runs.map(({ name }) => name)),
    };
  } else if (!named) {
    below = { axisLabel: { ...below.axisLabel, show: inOrder, rotate: 0 }, height: 14 };
  }
  const axes = { xAxis: categoryAxis(names, below.axisLabel), yAxis: SHARE };
  return stacked(spec, bars, axes, width, 300 + below.height);
}

function stacked({ series }: StackSpec, bars: Bar[], axes: object, width: number, height: number) {
  const dense = bars.length > NAMED;
  const label = (k: string | number) => shorten(series[+k].name, Math.floor(width / 9));
  // The legend wraps, and the plot starts below it.
  let [lines, x] = [1, 0];
  for (const k of series.keys()) {
    const item = widest([label(k)]) + 29;
    if (x > 0 && x + item > width - 40) [lines, x] = [lines + 1, 0];
    x += item;
  }
  const top = 22 * lines + 16;
  const option = {
    ...axes,
    grid: { top },
    legend: {
      top: 0,
      left: 0,
      itemWidth: 12,
      itemHeight: 12,
      itemGap: 10,
      selectedMode: false,
      formatter: label,
    },
    tooltip: tooltip('axis', ([{ dataIndex }]: { dataIndex: number }[]) => {
      const { name, shares = [] } = bars[dataIndex];
      const largest = [...shares.keys()].sort((a, b) => shares[b] - shares[a]).slice(0, 8);
      const present = largest.filter((k) => shares[k] >= 0.0005);
      return [name, ...present.map((k) => `${series[k].name}: ${formatPercent(shares[k])}`)];
    }),
    series: series.map(({ color }, k) => ({
      type: 'bar',
      // Names may repeat, and the legend would join them.
      name: `${k}`,
      stack: 'shares',
      color,
      barCategoryGap: dense ? 0 : '15%',
      // A border hides the seams between thin bars.
      itemStyle: { borderColor: color, borderWidth: dense ? 0.5 : 0 },
      emphasis: { disabled: true },
      // A share of 0 is not drawn, since its border would show.
      data: bars.map(({ shares }) => shares?.[k] || null),
    })),
  };
  return { option, height: top + height };
}
