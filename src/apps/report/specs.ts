// What a page hands to its script: plain data, in which every string is shown as text.

export interface Axis {
  name: string;
  log?: boolean;
  /** Ticks at whole numbers only. */
  whole?: boolean;
  /** Values are shares, shown as percentages. */
  percent?: boolean;
  min?: number;
  max?: number;
}

export interface Series {
  name: string;
  points: [x: number, y: number][];
  /** A range around each point, such as a standard error. */
  band?: [low: number, high: number][];
  color?: string;
}

export interface LineSpec {
  x: Axis;
  y: Axis;
  series: Series[];
  /** A labelled vertical line. */
  mark?: { x: number; label: string };
}

export interface BarSpec {
  labels: string[];
  values: number[];
  y: Axis;
  /** Used in turn, bar after bar. */
  colors?: string[];
  /** Names runs of bars along the axis, in place of each bar's label. */
  groups?: { name: string; size: number }[];
  /** Bars run across, each beside its label. */
  horizontal?: boolean;
}

interface Key {
  name: string;
  color: string;
}

/** The groups that one annotation makes of the samples. */
export interface Grouping {
  name: string;
  names: string[];
  /** The number of samples in each group, and their mean stack. Both count those not shown too. */
  sizes: number[];
  means: number[][];
  /** The group of each sample that is shown. */
  groupOf: number[];
}

export interface StackSpec {
  series: Key[];
  samples: string[];
  /** For each sample, the share of each series. */
  stacks: number[][];
  groupings: Grouping[];
  /** The order of the samples means something, and is kept. */
  inOrder: boolean;
}

export interface SearchSpec {
  features: string[];
  components: Key[];
  /** The number of entries for each feature. */
  count: number;
  /** Base64. An entry is two big-endian 16-bit words: a component and a packed weight. */
  entries: string;
}

/** A weight up to 1 in 16 bits, on a logarithmic scale, to 0.02%. The least become 0. */
export const packWeight = (weight: number): number =>
  Math.max(0, Math.round(65_535 + 2048 * Math.log2(weight)));
export const unpackWeight = (word: number): number => word && 2 ** ((word - 65_535) / 2048);

export interface HeatAxis {
  /** What a line is, in the plural: "samples". */
  noun: string;
  names: string[];
}

/** A heat map's cells are bytes: 0 to LEVELS from `min` to `max`, or EMPTY. */
export const LEVELS = 250;
export const EMPTY = 255;
/** With more columns than this, names are left to the tooltip and the map can be zoomed. */
export const NAMED_COLUMNS = 80;

export interface HeatSpec {
  rows: HeatAxis;
  columns: HeatAxis;
  /** Base64, row by row. */
  cells: string;
  value: Axis & { min: number; max: number };
  /** A few words on each row, shown where there is room. */
  hints?: string[];
  /** A switch that groups the columns by their largest row, and how it starts. */
  grouping?: { label: string; on: boolean };
}

export type ChartSpec =
  | ({ kind: 'line' } & LineSpec)
  | ({ kind: 'bar' } & BarSpec)
  | ({ kind: 'stack' } & StackSpec)
  | ({ kind: 'heat' } & HeatSpec);
