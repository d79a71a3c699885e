import { usableCores } from '../../util/machine.js';
import type { PlainMatrix } from './plain-matrix.js';

/** A thread's own needs, and its copies of the matrix: the fold, its mask and the kernels' own. */
const THREAD_BYTES = 150e6;
const MATRIX_COPIES = 12;
/** The start, the kernels' two forms, the tensors and the outcome. */
const FACTOR_COPIES = 6;

/** About how much memory a thread takes for a fit at this rank. */
export function fitBytes({ shape, buffer }: PlainMatrix, rank: number): number {
  const factors = 4 * rank * (shape[0] + shape[1]);
  return THREAD_BYTES + MATRIX_COPIES * buffer.byteLength + FACTOR_COPIES * factors;
}

/** How many fits of this size the cores and `memory` allow at once; always at least one. */
export function fitsAtOnce(threads: number, memory: number, bytes = THREAD_BYTES): number {
  return Math.max(Math.floor(Math.min(usableCores() / threads, memory / bytes)), 1);
}

/** Makes work wait, in order, until its bytes are free. Work that is alone always starts. */
export class MemoryBudget {
  private used = 0;
  private readonly waiting: { bytes: number; start(): void }[] = [];

  constructor(private readonly total: number) {}

  async spend<T>(bytes: number, work: () => Promise<T>): Promise<T> {
    await new Promise<void>((start) => {
      this.waiting.push({ bytes, start });
      this.admit();
    });
    try {
      return await work();
    } finally {
      this.used -= bytes;
      this.admit();
    }
  }

  private admit(): void {
    while (this.waiting.length > 0) {
      const [{ bytes, start }] = this.waiting;
      if (this.used > 0 && this.used + bytes > this.total) return;
      this.waiting.shift();
      this.used += bytes;
      start();
    }
  }
}
