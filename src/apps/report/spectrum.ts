import { round } from './format.js';

/** Neighbours closer than this ratio share a point: it is about a sixth of a semitone. */
const RESOLUTION = 1.01;

/** The frequency of each feature, if the names are such as `21.5 Hz` and rise. */
export function frequenciesOf(names: readonly string[]): number[] | undefined {
  if (names.length < 3 || !names.every((name) => /^\d{1,9}(\.\d+)? Hz$/.test(name))) return;
  const hertz = names.map((name) => parseFloat(name));
  return hertz.every((each, k) => k === 0 || each >= hertz[k - 1]) && hertz.at(-1)! > 0
    ? hertz
    : undefined;
}

/** Points for a logarithmic axis, which has no place for 0 Hz. Close ones keep their peak. */
export function spectrumPoints(hertz: number[], weights: Float32Array): [number, number][] {
  const points: [number, number][] = [];
  let start = 0;
  hertz.forEach((frequency, k) => {
    const point: [number, number] = [frequency, round(weights[k])];
    if (frequency > start * RESOLUTION) {
      start = frequency;
      points.push(point);
    } else if (start > 0 && point[1] > points.at(-1)![1]) {
      points[points.length - 1] = point;
    }
  });
  return points;
}
