import { evenlySpaced } from '../bins.js';

/** The columns of V that a report of pictures draws. It reads no others. */
export const exampleSamples = (samples: number): number[] => evenlySpaced(samples, 10);
