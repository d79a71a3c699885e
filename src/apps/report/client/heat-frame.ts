import type { Bin } from '../bins.js';
import { NAMED_COLUMNS, type HeatSpec } from '../specs.js';
import { showValue, SOFT } from './shared.js';

const SCALE = ['#f6f9fc', '#bfe0e0', '#5fb3c4', '#2a77b0', '#253f8f', '#0b1a4a'];

/** A heat map's colour scale, and the slider that stands at `range` of its columns. */
export function heatFrame({ columns, value }: HeatSpec, range: Bin) {
  const width = columns.names.length;
  const zooms = width > NAMED_COLUMNS;
  return {
    grid: { top: 30, bottom: zooms ? 34 : 4 },
    dataZoom: {
      type: 'slider',
      show: zooms,
      xAxisIndex: 1,
      startValue: range[0],
      endValue: range[1],
      left: 16,
      right: 16,
      height: 18,
      bottom: 8,
      minValueSpan: Math.min(width, 10),
      showDetail: false,
      showDataShadow: false,
      brushSelect: false,
    },
    visualMap: {
      min: value.min,
      max: value.max,
      inRange: { color: SCALE },
      orient: 'horizontal',
      right: 10,
      top: 0,
      padding: 5,
      itemWidth: 10,
      itemHeight: 120,
      hoverLink: false,
      text: [showValue(value.max, value), `${value.name}   ${showValue(value.min, value)}`],
      textStyle: { color: SOFT },
    },
  };
}
