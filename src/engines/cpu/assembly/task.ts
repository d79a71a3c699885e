import { Factor, firstLanes, LINES, ROW } from './records';
import { useScratch } from './scratch';

// What a thread is working on. Globals belong to an instance, so each thread has its own.

/** The factor that is updated, and the other one. */
export let own: Factor = changetype<Factor>(0);
export let other: Factor = changetype<Factor>(0);
/** The bytes of a panel with a row per component. */
export let size: usize;
/** The panel in hand, and a bit for each of its lanes that holds a line. */
export let panel: usize;
export let lanes: u32;

export function useFactors(updated: Factor, fixed: Factor): void {
  own = updated;
  other = fixed;
  size = own.width * ROW;
  useScratch(size);
  usePanel(0);
}

export function usePanel(index: usize): void {
  panel = index;
  lanes = firstLanes(own.lines - index * LINES);
}
