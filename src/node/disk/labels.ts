// The names and annotations of kept blocks, as parts of their file.
import type { Annotations, ParsedMatrix } from '../../io/types.js';
import { bytesOf } from '../../util/bytes.js';
import type { ScratchFile } from './scratch.js';
import { writePart, type Part, type ReadPart } from './store.js';

export type Labels = Omit<ParsedMatrix, 'matrix'>;

const ANNOTATIONS = ['rowAnnotations', 'columnAnnotations'] as const;

/** An annotation's different values as JSON, and for each line a uint32 that picks one. */
type Coded = [name: string, categories: Part, codes: Part];

/** Version 1 has no `coded`, and its annotations in full. Those of a million cells outgrow a string. */
type Stored = Labels & { coded?: Partial<Record<(typeof ANNOTATIONS)[number], Coded[]>> };

const writeJson = (file: ScratchFile, value: unknown) =>
  writePart(file, Buffer.from(JSON.stringify(value)));

export async function writeLabels(file: ScratchFile, labels: Labels): Promise<Part> {
  const stored: Stored = { ...labels, coded: {} };
  for (const key of ANNOTATIONS) {
    if (!labels[key]) continue;
    const coded: Coded[] = (stored.coded![key] = []);
    for (const [name, values] of Object.entries(labels[key])) {
      const places = new Map<string, number>();
      const codes = Uint32Array.from(values, (value) => {
        if (!places.has(value)) places.set(value, places.size);
        return places.get(value)!;
      });
      const categories = await writeJson(file, [...places.keys()]);
      coded.push([name, categories, await writePart(file, bytesOf(codes))]);
    }
    delete stored[key];
  }
  return writeJson(file, stored);
}

export async function readLabels(read: ReadPart, part: Part): Promise<Labels> {
  const readJson = async (part: Part) => JSON.parse(new TextDecoder().decode(await read(part)));
  const { coded = {}, ...labels }: Stored = await readJson(part);
  for (const key of ANNOTATIONS) {
    if (!coded[key]) continue;
    const entries: [string, Annotations[string]][] = [];
    for (const [name, categories, codes] of coded[key]) {
      const values: string[] = await readJson(categories);
      entries.push([
        name,
        Array.from(new Uint32Array((await read(codes)).buffer), (k) => values[k]),
      ]);
    }
    labels[key] = Object.fromEntries(entries);
  }
  return labels;
}
