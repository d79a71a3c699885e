import type { ReferenceMatch } from '../../analysis/reference.js';
import { objectiveOf, type ObjectiveOptions } from '../../objective/objective.js';

/** By significant digits, or at 0 for whole numbers. Making one costs far more than using it. */
const formats: Intl.NumberFormat[] = [];

/** "18,809", "3.14", "0.0021", "1.2e-7": whole digits are kept, and at least `digits` in all. */
export function formatNumber(value: number, digits = 3): string {
  const size = Math.abs(value);
  if (size !== 0 && (size < 1e-4 || size >= 1e12)) {
    return value.toExponential(digits - 1).replace(/\.?0+e/, 'e');
  }
  const kept = size >= 10 ** digits ? 0 : digits;
  const precision = kept ? { maximumSignificantDigits: kept } : { maximumFractionDigits: 0 };
  return (formats[kept] ??= new Intl.NumberFormat('en-US', precision)).format(value);
}

/** "12.3%". Only the whole is 100%. */
export function formatPercent(share: number): string {
  if (share > 0.9995 && share < 1) return '>99.9%';
  return `${(Math.round(1000 * share) / 10).toFixed(1)}%`;
}

/** A feature's share of a component. */
export const formatWeight = (weight: number): string =>
  weight < 1e-5 ? '<.001%' : `${formatNumber(100 * weight, weight < 1e-4 ? 1 : 2)}%`;

/** Four digits, which are all that a chart needs. */
export const round = (value: number): number => Number(value.toPrecision(4));

// prettier-ignore
const COLORS = [
  '#3b6fb6', '#e07b28', '#2f9464', '#cf4450', '#8464b8', '#96664b', '#cf62a8', '#8f9422', '#1f9fb0',
  '#66717e', '#9dbfea', '#f5c07a', '#94d3a2', '#f2a0a0', '#c7b3e6', '#5c3a21', '#f4c2e0', '#e0d040',
  '#8fdde6', '#1b2f5e',
];
export const PALETTE_SIZE = COLORS.length;

/** The colour of the k-th series or component. */
export const colorOf = (k: number): string => COLORS[k % COLORS.length];

export const formatScore = (value: number, decimals = 2): string =>
  Number.isNaN(value) ? '–' : value.toFixed(decimals).replace(/^-(?=[0.]+$)/, '');

/** The penalties that are set, as they add to the cost. */
export const describePenalties = (options: ObjectiveOptions): string =>
  objectiveOf(options)
    .penalties.map(({ weight, describe, side }) => `${weight} · ${describe(side)[1]}`)
    .concat(options.logH ? `${options.logH} · Σlog(1 + 200 · share)` : [])
    .join(' + ');

export const describeMix = ({ members }: NonNullable<ReferenceMatch['mix']>): string =>
  members.map(({ name, share }) => `${Math.round(100 * share)}% ${name}`).join(' + ');

/** What is known of a learned component, for the line under its name. */
export function remarkOf(match?: ReferenceMatch, stability?: number): string | undefined {
  const { mix } = match ?? {};
  const remarks = [
    stability !== undefined && `Stability ${formatScore(stability)}`,
    mix && `Like ${describeMix(mix)}, cosine ${mix.cosine.toFixed(3)}`,
    match && `Closest to ${match.name}, cosine ${match.cosine.toFixed(3)}`,
  ];
  return remarks.filter(Boolean).join('. ') || undefined;
}
