// What the kernels share with the host and with ../native/passes.c. The build gives those the
// constants here, and the layout of every `@unmanaged` class of the kernels. All fields are 32 bits.
//
// Kernels work on *panels* of 32 lines. A panel holds one row per component (or per entry), so a
// line is a SIMD lane and sums over components need no shuffles.

export const LINES: usize = 32;
/** The bytes in a row of a panel. */
export const ROW: usize = 128;

/** The entries that a dense pass sums at a time, with its temporaries in the L1 cache. */
export const BLOCK: usize = 64;
/** The same for a sparse line. */
export const SEGMENT: usize = 128;

/** A thread's scratch: so many panels with a row per component, and so many further bytes. */
export const SCRATCH_PANELS: usize = 16;
export const SCRATCH_REST: usize = 170000;

/** The most passes in a step that is swept. Only the first may ask for more than the losses. */
export const MOST_PASSES: usize = 4;
/** A slot of ./sweep.ts: so many panels with a row per component, and so many further rows. */
export const SLOT_PANELS: usize = 3;
export const SLOT_ROWS: usize = 3 + 2 * MOST_PASSES;

/** What `processLines` can do to a side's lines. */
export enum Action {
  Project,
  Cost,
  Mu,
  Dna,
  Coupled,
}

/** How to step. It holds no address, so it can be copied to another machine. */
@unmanaged
export class Method {
  epsilon: f32;
  alpha: f32;
  relaxation: f32;
  conjugateSteps: u32;
  byResiduals: u32;
  /** Whether any of the factor's `quadratic` is above 0. */
  hasQuadratic: u32;
}

/** A matrix as one side's lines. */
@unmanaged
export class Matrix {
  /** Sparse: each line's first entry; lines are padded to 4 entries. Dense: 0. */
  starts: usize;
  /** Sparse: for each entry, its line in the other factor. */
  indices: usize;
  /** 2 or 4 bytes. */
  indexSize: usize;
  /** Sparse: the entries. Dense: one panel after another. */
  values: usize;
  /** 4 bytes for f32. Whole numbers take 1 or 2, and are multiplied by `unit` as they are read. */
  valueSize: usize;
  unit: f32;
  /** Sparse: a line ends where the next starts, or else at the entry so many bytes further on. */
  gap: usize;
}

@unmanaged
export class Factor {
  lines: u32;
  /** The number of lines, padded to whole panels. */
  count: u32;
  rank: u32;
  /** The rank, padded to 4. */
  width: u32;
  /** f32, count × width, and 64 spare bytes. */
  rows: usize;
  /** The square of `rows`, kept for dense data only. */
  squares: usize;
  /** f64, one per component */
  sums: usize;
  /** f64, one per component: the linear penalty term. */
  linear: usize;
  /** i32, one per component: all bits set if it may change. */
  free: usize;
  /** f64, one per line */
  lineSums: usize;
  /** f64, one per line */
  costs: usize;
  /** u32: task i takes the panels from `bounds[i]` up to `bounds[i + 1]`. */
  bounds: usize;
  data: Matrix;
  weights: Matrix | null;
  weightBase: u32;
  /** f32, one per component: the quadratic penalty term. */
  quadratic: usize;
  /** For one panel: a row of what each line's `linear` is multiplied by, and one for `quadratic`. Or 0. */
  termScales: usize;
  /** f32, a panel for each panel of lines: a further linear term for each entry. Or 0. */
  entryTerms: usize;
  method: Method;
  /** f32, rows of `width`: `rank` of the transition, one of rates, and `width` of C. See ./transition.ts. */
  transition: usize;
  /** How many parts a sum over the lines has, and where they go. */
  groups: u32;
  partials: usize;
  /** The loss is the β-divergence of this β, or else the negative binomial, and has these traits. */
  beta: f32;
  dispersion: f32;
  usesKlKernels: u32;
  isConvex: u32;
  /** f32, rank × width: otherᵀ · other, where the Frobenius loss goes by it. Otherwise 0. */
  gram: usize;
}

/** A bit for each of the first `count` lanes of a panel. */
export function firstLanes(count: usize): u32 {
  return count >= LINES ? 0xffffffff : ((<u32>1) << (<u32>count)) - 1;
}

export function hasLane(lanes: u32, lane: usize): bool {
  return ((lanes >> (<u32>lane)) & 1) != 0;
}

/** Whether `lanes` has any of the 8 lanes that start `at` bytes into a row. */
export function hasGroup(lanes: u32, at: usize): bool {
  return ((lanes >> (<u32>(at >> 2))) & 0xff) != 0;
}
