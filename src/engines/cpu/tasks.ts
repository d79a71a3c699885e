import { PANEL } from '../../matrix/packed.js';
import { roundUp } from '../../util/numbers.js';

// How a side's panels are shared out among the threads.

/** Multiply-adds in a task: enough to dwarf its dispatch, few enough to share out evenly. */
const TASK_WORK = 3e6;
/** The same for a sweep, which gains by having many panels. See ./assembly/sweep.ts. */
const SWEEP_WORK = 1e9;
export const SWEEP_PANELS = 32;
/** What a line's own update costs, as entries per component. */
const LINE_WORK = 3;
/** A sweep repeats that update, so lines need this many entries per component. */
const LONG_LINE = 64;

export interface Tasks {
  /** The first panel of each task, then the end. */
  bounds: number[];
  isSwept: boolean;
}

/** What the split depends on, beside the lines. */
export interface Sharing {
  width: number;
  threads: number;
  maySweep: boolean;
}

/** The tasks of `count` lines of `length` entries, or of sparse ones with these `lineStarts`. */
export function splitPanels(
  count: number,
  length: number,
  { lineStarts: starts, indexSize = 0 }: { lineStarts?: Uint32Array; indexSize?: number },
  { width, threads, maySweep }: Sharing,
): Tasks {
  const areLong = starts !== undefined && starts[count] >= count * width * LONG_LINE;
  const isSwept = maySweep && areLong && indexSize > 2;
  const workBefore = (line: number) =>
    4 * width * ((starts ? starts[line] * 2 : line * length) + line * width * LINE_WORK);
  const whole = workBefore(count);
  // Sweeps are as few as will keep all the threads busy to the end.
  const fewest = Math.max(whole / SWEEP_WORK, count / PANEL / SWEEP_PANELS);
  const bounds = [0];
  for (let end = 1, first = 0; first * PANEL < count; end++) {
    const done = workBefore(first * PANEL);
    const share = isSwept
      ? (whole - done) / Math.max(roundUp(fewest, threads) - bounds.length + 1, 1)
      : Math.min(TASK_WORK, whole / (threads * 8));
    const isLast = end * PANEL === count || (isSwept && end - first === SWEEP_PANELS);
    // A task ends at the panel nearest to its share.
    if (isLast || workBefore(end * PANEL + PANEL / 2) - done >= share) bounds.push((first = end));
  }
  return { bounds, isSwept };
}
