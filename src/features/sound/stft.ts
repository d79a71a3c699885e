import FFT from 'fft.js';
import { powerOfTwo } from '../../util/numbers.js';
import { FRAME_SIZES } from '../recipe.js';

/** Frames that cover each sample. */
const OVERLAP = 4;
/** The squares of overlapping Hann windows sum to this. */
const GAIN = (3 * OVERLAP) / 8;

/** The frame size that is nearest to a number of samples. */
export const frameSizeNear = (samples: number): number =>
  Math.min(Math.max(powerOfTwo(samples), FRAME_SIZES[0]), FRAME_SIZES[1]);

/**
 * The short-time Fourier transform, a frame at a time. The frames run past both ends of the
 * signal, so that resynthesis is exact from the first sample to the last.
 */
export class Stft {
  readonly hop: number;
  readonly bins: number;
  readonly frames: number;
  private readonly fft: FFT;
  private readonly window: Float64Array;
  private readonly input: Float64Array;
  private readonly spectrum: Float64Array;
  private readonly output: Float64Array;

  /** `size` is the number of samples in a frame, and `length` that in the signal. */
  constructor(
    readonly size: number,
    length: number,
  ) {
    this.hop = size / OVERLAP;
    this.bins = size / 2 + 1;
    this.frames = Math.ceil(length / this.hop) + OVERLAP - 1;
    this.fft = new FFT(size);
    this.window = new Float64Array(size).map((_, k) => Math.sin((Math.PI * k) / size) ** 2);
    this.input = new Float64Array(size);
    this.spectrum = new Float64Array(2 * size);
    this.output = new Float64Array(2 * size);
  }

  /** The sample in the middle of a frame. The first frame's is before the signal begins. */
  centre(frame: number): number {
    return this.start(frame) + this.size / 2;
  }

  /** The frame whose middle is nearest to a sample. */
  frameAt(sample: number): number {
    const frame = Math.round((sample - this.centre(0)) / this.hop);
    return Math.min(Math.max(frame, 0), this.frames - 1);
  }

  private start(frame: number): number {
    return (frame - OVERLAP + 1) * this.hop;
  }

  /** A frame's spectrum as pairs of real and imaginary parts. The next call overwrites it. */
  analyse(signal: Float32Array, frame: number): Float64Array {
    const start = this.start(frame);
    const [first, end] = this.inside(signal, start);
    this.input.fill(0);
    for (let k = first; k < end; k++) this.input[k] = signal[start + k] * this.window[k];
    this.fft.realTransform(this.spectrum, this.input);
    return this.spectrum;
  }

  /** Adds the frame with this spectrum to `signal`. */
  synthesise(signal: Float32Array, frame: number, spectrum: Float64Array): void {
    this.fft.completeSpectrum(spectrum);
    this.fft.inverseTransform(this.output, spectrum);
    const start = this.start(frame);
    const [first, end] = this.inside(signal, start);
    for (let k = first; k < end; k++) {
      signal[start + k] += (this.output[2 * k] * this.window[k]) / GAIN;
    }
  }

  private inside(signal: Float32Array, start: number): [first: number, end: number] {
    return [Math.max(0, -start), Math.min(this.size, signal.length - start)];
  }
}
