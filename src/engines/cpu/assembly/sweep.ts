import { passRows } from './pass-rows';
import { LINES, Matrix, MOST_PASSES, ROW, SEGMENT, SLOT_PANELS, SLOT_ROWS } from './records';
import { sweeps } from './scratch';
import { other, own } from './task';

// A panel of long sparse lines meets most rows of the other factor, each about once, so a factor
// that outgrows the cache would be fetched anew for every panel. In a sweep, the passes of several
// panels go through it together, a tile at a time. Each line's sums keep their order and bits.
//
// The solvers know nothing of this. A panel's step is attempted again and again: passes that have
// been swept answer at once, the next one is noted for the coming sweep, and what follows it in
// that attempt is thrown away. Beside a long line's passes, the rest of a step costs little.

/** The part of the other factor that a sweep works through at a time. */
const TILE_BYTES: usize = 1 << 19;
const HEAD_BYTES: usize = ROW;

/**
 * One panel's part in the sweeps. It is followed by each line's first entry in the tile and its
 * end, the losses of each pass, and the rows of `lines`, `neg` and `curvature`.
 */
@unmanaged
export class Slot extends Matrix {
  /** The passes that have been swept, and those that this attempt has asked for. */
  answered: usize;
  asked: usize;
  /** The arguments of the pass that waits. */
  lines: usize;
  neg: usize;
  curvature: usize;
  losses: usize;
  lanes: u32;

  get isWaiting(): bool {
    return this.asked > this.answered;
  }

  wait(lines: usize, neg: usize, curvature: usize, losses: usize, lanes: u32): void {
    this.lines = lines;
    this.neg = neg;
    this.curvature = curvature;
    this.losses = losses;
    this.lanes = lanes;
  }

  lossesOf(pass: usize): usize {
    return changetype<usize>(this) + HEAD_BYTES + (1 + pass) * 2 * ROW;
  }

  get rows(): usize {
    return this.lossesOf(MOST_PASSES);
  }
}

export function slotAt(place: usize): Slot {
  return changetype<Slot>(sweeps + place * (SLOT_ROWS + SLOT_PANELS * own.width) * ROW);
}

export function takeSlot(slot: Slot, matrix: Matrix): void {
  memory.copy(changetype<usize>(slot), changetype<usize>(matrix), offsetof<Matrix>());
  slot.starts = changetype<usize>(slot) + HEAD_BYTES;
  slot.gap = ROW - 4;
}

/** Does the passes that wait, of `count` panels from `first`. `matrix` has indices of 4 bytes. */
export function sweep(matrix: Matrix, first: usize, count: usize): void {
  const tile = TILE_BYTES / 4 / other.width + 1;
  for (let row: usize = 0; row < other.lines; row += tile) {
    for (let place: usize = 0; place < count; place++) {
      const slot = slotAt(place);
      if (!slot.isWaiting) continue;
      const lines = matrix.starts + (first + place) * LINES * 4;
      for (let at: usize = 0; at < ROW; at += 4) {
        const last = load<usize>(lines + at, 4);
        let entry = load<usize>(row ? slot.starts + ROW + at : lines + at);
        store<usize>(slot.starts + at, entry);
        while (entry < last && load<usize>(matrix.indices + entry * 4) < row + tile) {
          entry += SEGMENT;
        }
        store<usize>(slot.starts + at, min(entry, last), ROW);
      }
      passRows(slot, 0, slot.lines, slot.neg, slot.curvature, slot.losses, slot.lanes);
    }
  }
}
