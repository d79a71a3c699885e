import { largest } from '../../util/numbers.js';
import { splitEvenly } from './bins.js';
import { round } from './format.js';

export type Points = [number, number][];

const MOST_POINTS = 2000;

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
export function spectrumPoints(hertz: number[], weights: Float32Array): Points {
  const points: Points = [];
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

/** Each band's wavelength or the like, if the names are numbers in order, and otherwise its number. */
export function bandPlaces(count: number, names: readonly string[] = []): number[] {
  const places = names.map((name) => parseFloat(name));
  const steps = new Set(places.slice(1).map((place, k) => Math.sign(place - places[k])));
  const isOrdered = steps.size === 1 && (steps.has(1) || steps.has(-1));
  return isOrdered ? places : Array.from({ length: count }, (_, k) => k + 1);
}

/** Points in rising order. Where bands are too many, neighbours keep their peak. */
export function bandPoints(places: number[], weights: Float32Array): Points {
  return splitEvenly([0, places.length], MOST_POINTS)
    .map(([start, end]): Points[0] => [places[start], round(largest(weights.subarray(start, end)))])
    .sort((a, b) => a[0] - b[0]);
}
