import type { Solver } from '../../../options/table.js';
import { colorOf } from '../../report/format.js';

export const SOLVERS: Record<Solver, { name: string; colour: string }> = {
  coupled: { name: 'Coupled', colour: colorOf(0) },
  dna: { name: 'DNA', colour: colorOf(2) },
  mu: { name: 'MU', colour: colorOf(1) },
};

export const formatTime = (seconds: number): string =>
  seconds < 0.9995
    ? `${+(1000 * seconds).toPrecision(seconds < 0.01 ? 2 : 3)} ms`
    : `${+seconds.toPrecision(3)} s`;
