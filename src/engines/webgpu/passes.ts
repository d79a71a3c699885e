import type { LossFunction } from '../../objective/losses/index.js';
import type { Dispatch, Gpu } from './gpu.js';
import { only, type Shader } from './shader.js';

/** What one variant of a pass computes. The terms are those of ../../solvers/passes.ts. */
export interface Variant {
  /** Compares V with the model. Without it, `neg` is V · other. */
  model?: boolean;
  /**
   * The kind of pass, if not KL's. 'beta' is for dense data, and with `lossPos` set, its `neg` is the linear
   * term. 'gram' is for sparse weights: it finds their part of the Frobenius Hessian. 'exact' is
   * for the layer's gradient: `neg` is the cost's negative slope, and its curvature the true one.
   */
  kind?: 'beta' | 'gram' | 'exact';
  /** For sparse data: the model is that of `own` less `origin`. */
  origin?: boolean;
  neg?: boolean;
  curvature?: boolean;
  losses?: boolean;
  /** Unless `all` is set, skips a workgroup when none of its lines is pending. */
  pending?: boolean;
  /** For an exact pass: finds the model's `slope` along `direction`; `neg` is the Hessian times that. */
  direction?: boolean;
  /** For an exact pass: WGSL that puts in `result` what it needs of `entry` of `line`, at lane `j`. */
  store?: string;
}

/** The statistics that each solver needs go by its name. */
export const VARIANTS = {
  project: { neg: true },
  mu: { model: true, neg: true },
  dna: { model: true, neg: true, curvature: true },
  coupled: { model: true, neg: true, curvature: true, losses: true },
  losses: { model: true, losses: true, pending: true },
} satisfies Record<string, Variant>;

const COUPLED_BETA: Variant = { ...VARIANTS.coupled, kind: 'beta' };
const BETA_VARIANTS: Record<keyof typeof VARIANTS, Variant> = {
  project: VARIANTS.project,
  mu: { ...VARIANTS.mu, kind: 'beta' },
  dna: COUPLED_BETA,
  coupled: COUPLED_BETA,
  losses: { ...VARIANTS.losses, kind: 'beta' },
};

export const variantsOf = (loss: LossFunction) => (loss.usesKlKernels ? VARIANTS : BETA_VARIANTS);

export const GRAM_VARIANTS = {
  hessian: { ...VARIANTS.dna, kind: 'gram' },
  change: { ...VARIANTS.losses, kind: 'gram', origin: true },
} satisfies Record<string, Variant>;

/**
 * The passes over one matrix, seen as lines. Long lines are cut into pieces, so that many
 * workgroups share them, and the outputs have a row for each piece. The first piece of line i has
 * row i, and its others have the rows from `extras[i]` up to `extras[i + 1]`. The shader that
 * takes the outputs adds the pieces up, which saves a dispatch.
 */
export interface Passes {
  pieces: number;
  extras: GPUBuffer;
  bind(variant: Variant, args: Record<string, GPUBuffer | number>): Dispatch[];
}

/** WGSL that adds `term`, for each further `piece` of `line`, to `total`. */
export const addPieces = (total: string, term: string) => /* wgsl */ `
  for (var piece = extras[line]; piece < extras[line + 1u]; piece++) { ${total} += ${term}; }`;

/** A block is one buffer, and this is the largest that every device has. */
export const blockSizeOf = (gpu: Gpu) => Math.min(gpu.capacity, 2 ** 25);

/** The buffers of a pass whose matrix is held in `data`. */
export function passBuffers(variant: Variant, data: string[]): Pick<Shader, 'reads' | 'writes'> {
  return {
    reads: [
      ...data,
      'other',
      variant.model && 'own',
      variant.pending && 'pending',
      variant.direction && 'direction',
      variant.origin && 'origin',
      variant.kind === 'beta' && 'weights',
    ],
    writes: [
      variant.neg && 'neg',
      variant.curvature && 'curvature',
      variant.losses && 'losses',
      variant.store && 'result',
    ],
  };
}

/** WGSL that leaves the workgroup unless a line from `first` to `last` is pending. */
export const skipSettled = (variant: Variant, first: string, last: string) =>
  only(
    variant.pending,
    /* wgsl */ `
    var waiting = f32(p.all);
    for (var line = ${first}; line <= ${last} && waiting == 0.0; line++) { waiting = pending[line]; }
    if (waiting == 0.0) { return; }`,
  );
