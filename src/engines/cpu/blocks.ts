import { startsOf, type Block, type BlockMatrix } from '../../matrix/blocks.js';
import { PANEL, viewLists } from '../../matrix/packed.js';
import { axisOf, opposite, type Side } from '../../matrix/sides.js';
import { roundUp } from '../../util/numbers.js';
import type { Problem } from '../engine.js';
import { METHOD } from './binary.generated.js';
import { sizeOf } from './records.js';
import { splitPanels, type Tasks } from './tasks.js';
import type { ThreadPool } from './thread-pool.js';
import { describeMatrix } from './upload.js';
import type { Operation, MakeExecutor } from './executor.js';
import type { Workspace } from './workspace.js';

/** Gets an operation done to all the blocks of a side, here or elsewhere. */
export type Spread = (executor: BlockExecutor, operation: Operation) => Promise<void>;

/** The `makeExecutor` of a matrix on disk. It comes with the matrix, so a browser's bundle is spared it. */
export function blockExecutor(
  spread: Spread = (executor, operation) => executor.run(operation),
): MakeExecutor {
  return (problem, space, pool) => {
    const executor = new BlockExecutor(problem as Problem<BlockMatrix>, space, pool);
    return (operation) => spread(executor, operation);
  };
}

/** Works on lines that stay outside memory, a block at a time. Lines are independent, so the bits are
 * those of a fit in memory. */
export class BlockExecutor {
  constructor(
    readonly problem: Problem<BlockMatrix>,
    readonly space: Workspace,
    private readonly pool: ThreadPool,
  ) {}

  blocksOf(side: Side): readonly Block[] {
    return this.problem.data.blocks[axisOf(side)];
  }

  /** Does the operation on the blocks at `indices`, by default all. */
  async run(
    operation: Operation,
    indices = [...this.blocksOf(operation.side).keys()],
  ): Promise<void> {
    const { space, pool } = this;
    const { side, action } = operation;
    let next: Promise<Uint8Array> | undefined;
    try {
      for (const [i, index] of indices.entries()) {
        const bytes = await (next ?? this.load(side, index, i));
        next = i + 1 < indices.length ? this.load(side, indices[i + 1], i + 1) : undefined;
        // Its failure is thrown where it is awaited, and must not count as unhandled until then.
        next?.catch(() => {});
        const tasks = this.aimAt(side, this.blocksOf(side)[index], bytes);
        await pool.run(space.process(side, action, tasks));
      }
    } finally {
      // The memory may go to another fit, and no read may still be writing to it.
      await next?.catch(() => {});
    }
  }

  /**
   * The parts of the memory that an operation on any block of `side` reads. With these and the block's
   * own `linesOf`, an executor of the same problem on another machine can do the operation.
   */
  sharedBy(side: Side): Uint8Array[] {
    const { factors, rank, width, transition, gram } = this.space.layout;
    const [own, other] = [factors[side], factors[opposite(side)]];
    return [
      this.view(other.rows, other.count * width * 4),
      this.view(other.sums, width * 8),
      this.view(own.linear, width * 8),
      this.view(own.free, width * 4),
      this.view(own.quadratic, width * 4),
      this.view(own.method, sizeOf(METHOD)),
      this.view(transition, (rank + 1 + width) * width * 4),
      this.view(gram, gram ? rank * width * 4 : 0),
    ];
  }

  /** The parts of the memory that an operation on one block changes: its lines and their costs. */
  linesOf(side: Side, index: number): Uint8Array[] {
    const { factors, width } = this.space.layout;
    const { first, lines } = this.blocksOf(side)[index];
    return [
      this.view(factors[side].rows + first * width * 4, lines * width * 4),
      this.view(factors[side].costs + first * 8, lines * 8),
    ];
  }

  private view(address: number, bytes: number): Uint8Array {
    return new Uint8Array(this.space.buffer, address, bytes);
  }

  private async load(side: Side, index: number, turn: number): Promise<Uint8Array> {
    const bytes = this.view(this.space.layout.areas[turn % 2], this.blocksOf(side)[index].bytes);
    await this.problem.data.read(axisOf(side), index, bytes);
    return bytes;
  }

  /** Points the side's matrix at a loaded block, and gives the block's tasks. */
  private aimAt(side: Side, block: Block, bytes: Uint8Array): Tasks {
    const { buffer, layout } = this.space;
    const { scale } = this.problem;
    const area = bytes.byteOffset;
    const starts = startsOf(block, bytes);
    const place = {
      ...block,
      record: layout.matrices.data[side]!.record,
      // The kernels count lines from the matrix's first. The factors lie lower, so this is above 0.
      starts: area - 4 * block.first,
      indices: area + block.indices,
      values: area + block.values,
    };
    describeMatrix(buffer, place, scale);
    if (block.valueSize === 4 && scale !== 1) {
      const { values } = viewLists(buffer, place, starts[block.lines]);
      for (let k = 0; k < values.length; k++) values[k] *= scale;
    }
    const { count } = layout.factors[opposite(side)];
    const lists = { lineStarts: starts, indexSize: block.indexSize };
    const { bounds, isSwept } = splitPanels(roundUp(block.lines, PANEL), count, lists, layout);
    return { bounds: bounds.map((panel) => panel + block.first / PANEL), isSwept };
  }
}
