// Windows resets a GPU that does not answer for two seconds. Work is counted here in the
// multiply-adds of a tiled product, of which a weak integrated GPU is taken to do 2³⁴ a second.
import { THREADS } from './shader.js';

export const DISPATCH_WORK = 2 ** 32;
export const SUBMIT_WORK = 2 ** 33;

/** What a multiply-add counts as if it reads the device's memory, and not a tile. */
export const STREAMED = 4;

/** A workgroup's work in multiplying its lines by a matrix of rank × rank. */
export const productWork = (rank: number) => STREAMED * rank * Math.max(rank, THREADS);

/** The work of each workgroup of a shader, or of the one with a given number. */
export type Work = number | ((group: number) => number);

/** Cuts `groups` workgroups into runs that are within the limit, or else of one workgroup. */
export function runsOf(groups: number, work: Work) {
  const runs = [];
  for (let first = 0, end = 0; first < groups; first = end) {
    let total = 0;
    if (typeof work === 'number') {
      end = Math.min(first + Math.max(Math.floor(DISPATCH_WORK / work), 1), groups);
      total = work * (end - first);
    } else {
      do total += work(end++);
      while (end < groups && total + work(end) <= DISPATCH_WORK);
    }
    runs.push({ first, end, work: total });
  }
  return runs;
}
