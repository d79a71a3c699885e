import type { Shape } from './limits.js';

/**
 * The factor being updated. A half-step treats V as independent *lines*: its columns for H and
 * its rows for W. Inside an engine either factor is stored as lines × rank, so H is transposed.
 */
export type Side = 'W' | 'H';
export type Pair<T> = Record<Side, T>;

export const SIDES: readonly Side[] = ['H', 'W'];
export const opposite = (side: Side): Side => (side === 'W' ? 'H' : 'W');
export const pair = <T>(make: (side: Side) => T): Pair<T> => ({ W: make('W'), H: make('H') });
export const axisOf = (side: Side): 0 | 1 => (side === 'W' ? 0 : 1);
export const lineCount = (shape: Shape, side: Side): number => shape[axisOf(side)];
