import { transposeDense } from '../matrix/dense.js';
import type { Shape } from '../matrix/limits.js';
import { dot, sum } from '../util/numbers.js';
import type { Outcome } from './run.js';

/** A component that makes up less of WH than this has died, and its direction means nothing. */
const DEAD_SHARE = 1e-6;

/** A column of W and its row of H, free of the scale that a fit may shift between them. */
export interface Component {
  /** Sums to 1, or is all zeros if the component is dead. */
  part: Float32Array;
  /** How much of each sample it explains, in the units of V. */
  usage: Float32Array;
  /** What gives `part` length 1; 0 if the component is dead. */
  toUnit: number;
}

export function splitComponents({ W, H }: Pick<Outcome, 'W' | 'H'>, shape: Shape): Component[] {
  const [height, width] = shape;
  const rank = W.length / height;
  const parts = transposeDense({ shape: [height, rank], values: W }).values;
  const raw = Array.from({ length: rank }, (_, r) => {
    const part = parts.subarray(r * height, (r + 1) * height);
    const usage = H.slice(r * width, (r + 1) * width);
    const size = sum(part);
    return { part, usage, size, mass: size * sum(usage) };
  });
  const least = DEAD_SHARE * sum(raw.map(({ mass }) => mass));
  return raw.map(({ part, usage, size, mass }) => {
    if (mass <= least) return { part: part.fill(0), usage: usage.fill(0), toUnit: 0 };
    for (let n = 0; n < height; n++) part[n] /= size;
    for (let t = 0; t < width; t++) usage[t] *= size;
    return { part, usage, toUnit: 1 / Math.sqrt(dot(part, part)) };
  });
}

/** The component that explains most of each sample, or -1 where none explains anything. */
export function leadingComponents(components: Component[]): Int16Array {
  const labels = new Int16Array(components[0].usage.length).fill(-1);
  const most = new Float32Array(labels.length);
  components.forEach(({ usage }, r) => {
    for (let t = 0; t < labels.length; t++) {
      if (usage[t] <= most[t]) continue;
      most[t] = usage[t];
      labels[t] = r;
    }
  });
  return labels;
}
