import { anyOf, refusal, words, type Phrase } from '../advice.js';
import { quote } from '../messages.js';

/** One of the named arrays in a file. */
export interface Variable {
  name: string;
  shape: number[];
  numeric: boolean;
}

/** The variable called `wanted`, or else the only matrix: labels and scalars are passed over. */
export function chooseVariable<V extends Variable>(file: string, all: V[], wanted?: string): V {
  const list = (variables: V[]) =>
    variables
      .map(({ name, shape, numeric }) => `${name} (${numeric ? shape.join('×') : 'not numeric'})`)
      .join(', ') || 'nothing';
  if (wanted !== undefined) {
    const found = all.find(({ name }) => name === wanted);
    if (found?.numeric && found.shape.length <= 3) return found;
    throw new Error(`${file} has no numeric matrix called ${quote(wanted)}; it has ${list(all)}.`);
  }
  const numeric = all.filter((variable) => variable.numeric);
  const matrices = numeric.filter(({ shape }) => shape.filter((size) => size > 1).length > 1);
  // The only data may have four dimensions: its label vector must not be read in its place.
  const likely = matrices.length ? matrices : numeric;
  const candidates = likely.filter(({ shape }) => shape.length >= 1 && shape.length <= 3);
  if (candidates.length === 0) {
    throw new Error(
      `${file} has no numeric array of two or three dimensions; it has ${list(all)}.`,
    );
  }
  if (likely.length === 1) return candidates[0];
  const choice = variableChoices(candidates.map(({ name }) => name));
  throw refusal(words`${file} has several arrays: ${list(likely)}. Choose one with ${choice}.`);
}

const MOST_CHOICES = 12;

export function variableChoices(names: readonly string[]): Phrase {
  const choices: Phrase[] = names.slice(0, MOST_CHOICES).map((variable) => ({ variable }));
  return anyOf(names.length > MOST_CHOICES ? [...choices, 'another of them'] : choices);
}
