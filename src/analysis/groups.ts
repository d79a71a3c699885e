/** With more groups than this, the smallest are joined. */
const MOST_GROUPS = 40;
/** An annotation with more values than this names samples, not groups. */
const MOST_VALUES = 2000;

export interface Groups {
  names: string[];
  sizes: number[];
  /** Each sample's place in `names`. */
  groupOf: Uint16Array;
}

/** The groups that an annotation makes, unless it is a constant, a measurement or a name. */
export function groupsOf(values: readonly string[]): Groups | undefined {
  const codes = new Map<string, number>();
  const groupOf = new Uint16Array(values.length);
  const counts: number[] = [];
  for (let sample = 0; sample < values.length; sample++) {
    let code = codes.get(values[sample]);
    if (code === undefined) {
      if (codes.size === MOST_VALUES) return undefined;
      codes.set(values[sample], (code = counts.push(0) - 1));
    }
    counts[code]++;
    groupOf[sample] = code;
  }
  const found = [...codes.keys()];
  const many = found.length > MOST_GROUPS;
  if (found.length < 2 || found.length === values.length) return undefined;
  if (many && (2 * found.length > values.length || found.every((it) => !isNaN(Number(it))))) {
    return undefined;
  }

  const { compare } = new Intl.Collator('en', { numeric: true });
  const kept = [...found.keys()]
    .sort((a, b) => counts[b] - counts[a])
    .slice(0, many ? MOST_GROUPS - 1 : MOST_GROUPS)
    .sort((a, b) => +!found[a] - +!found[b] || compare(found[a], found[b]));
  const names = kept.map((code) => found[code] || '(unknown)');
  if (many) names.push(`(${found.length - kept.length} others)`);
  const places = new Uint16Array(found.length).fill(kept.length);
  kept.forEach((code, place) => (places[code] = place));
  const sizes = names.map(() => 0);
  counts.forEach((count, code) => (sizes[places[code]] += count));
  for (let sample = 0; sample < values.length; sample++) groupOf[sample] = places[groupOf[sample]];
  return { names, sizes, groupOf };
}
