/** Zero crossings of the sinc on each side, and table entries between two of them. */
const LOBES = 16;
const STEPS = 1024;

const sinc = (x: number) => (x === 0 ? 1 : Math.sin(Math.PI * x) / (Math.PI * x));

/** The signal at another sample rate, by Lanczos interpolation. What cannot be held is cut off. */
export function resample(signal: Float32Array, from: number, to: number): Float32Array {
  if (from === to) return signal;
  const kernel = new Float64Array(LOBES * STEPS + 1).map(
    (_, k) => sinc(k / STEPS) * sinc(k / STEPS / LOBES),
  );
  const cutoff = Math.min(1, to / from);
  const reach = LOBES / cutoff;
  return new Float32Array(resampledLength(signal.length, from, to)).map((_, k) => {
    const centre = (k * from) / to;
    const last = Math.min(signal.length - 1, centre + reach);
    let total = 0;
    for (let at = Math.max(0, Math.ceil(centre - reach)); at <= last; at++) {
      total += signal[at] * kernel[Math.round(Math.abs(at - centre) * cutoff * STEPS)];
    }
    return total * cutoff;
  });
}

export const resampledLength = (length: number, from: number, to: number): number =>
  Math.ceil((length * to) / from);
