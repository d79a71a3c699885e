/** The six classes of single-base substitution, in the colours that the field draws them in. */
const SUBSTITUTIONS = {
  'C>A': '#03bcee',
  'C>G': '#1a1a1a',
  'C>T': '#e32926',
  'T>A': '#b5b3b3',
  'T>C': '#a1ce63',
  'T>G': '#ebb5b3',
};

/** The customary layout of a mutational signature, if the names are such as `A[C>T]G`. */
export function signatureLayout(names: readonly string[]) {
  const classes = Object.entries(SUBSTITUTIONS).map(([name, color]) => {
    const pattern = new RegExp(`^[ACGT]\\[${name}\\][ACGT]$`);
    const rows = names.flatMap((each, row) => (pattern.test(each) ? row : []));
    return { name, color, rows: rows.sort((a, b) => names[a].localeCompare(names[b], 'en')) };
  });
  if (names.length !== 96 || classes.some(({ rows }) => rows.length !== 16)) return undefined;
  return {
    rows: classes.flatMap(({ rows }) => rows),
    colors: classes.flatMap(({ rows, color }) => rows.map(() => color)),
    groups: classes.map(({ name, rows }) => ({ name, size: rows.length })),
  };
}
