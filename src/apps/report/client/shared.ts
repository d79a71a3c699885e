import { formatNumber } from '../format.js';
import type { Axis } from '../specs.js';

export const SOFT = '#5a6675';
const RULE = '#e6e9ee';

/** A chart's options at one width, and the height that they need. */
export interface View {
  option: { grid?: object; [part: string]: unknown };
  height: number;
}

export function baseOption() {
  return {
    animation: false,
    textStyle: { fontFamily: getComputedStyle(document.body).fontFamily },
    grid: {
      left: 4,
      right: 16,
      top: 12,
      bottom: 4,
      outerBoundsMode: 'same',
      outerBoundsContain: 'all',
    },
  };
}

/** A tooltip whose lines are set as text, never parsed as HTML. */
export function tooltip<Target>(trigger: 'axis' | 'item', lines: (target: Target) => string[]) {
  const formatter = (target: Target) => {
    const box = document.createElement('div');
    box.style.cssText = 'white-space:pre-wrap;max-width:340px;overflow-wrap:anywhere';
    box.textContent = lines(target).join('\n');
    return box;
  };
  return { trigger, formatter, confine: true, transitionDuration: 0, textStyle: { fontSize: 13 } };
}

export function showValue(value: number, { percent }: Axis, digits = 3): string {
  return percent ? `${formatNumber(100 * value, digits)}%` : formatNumber(value, digits);
}

export function categoryAxis(data: string[], axisLabel: object) {
  const axisLine = { lineStyle: { color: RULE } };
  return { type: 'category', data, axisTick: { show: false }, axisLine, axisLabel };
}

/** Each group's name, under its middle bar. */
export function groupLabels(groups: { name: string; size: number }[]) {
  const names = new Map<number, string>();
  let start = 0;
  for (const { name, size } of groups) {
    if (name) names.set(start + Math.floor(size / 2), name);
    start += size;
  }
  return {
    color: SOFT,
    interval: (k: number) => names.has(k),
    formatter: (_label: string, k: number) => names.get(k) ?? '',
  };
}

export function valueAxis(axis: Axis) {
  const tick = (value: number) =>
    value >= 1e4 && value < 1e15
      ? value.toLocaleString('en-US', { notation: 'compact', maximumSignificantDigits: 5 })
      : showValue(value, axis, 5);
  return {
    type: axis.log ? 'log' : 'value',
    name: axis.name,
    nameLocation: 'middle',
    nameGap: 26,
    nameTextStyle: { color: SOFT },
    min: axis.min,
    max: axis.max,
    minInterval: axis.whole ? 1 : undefined,
    axisLine: { show: false },
    axisTick: { show: false },
    axisLabel: { color: SOFT, formatter: tick, hideOverlap: true },
    splitLine: { lineStyle: { color: RULE } },
  };
}
