// The files of names that Cell Ranger, STARsolo, kallisto, alevin-fry and others put beside a matrix.

export interface Named {
  name: string;
}

/** What a file lists, by the end of its name. Of several, the earlier ending is better. */
const ENDINGS = {
  features: ['features', 'genes.names', 'genes', 'gene_names', 'peaks'],
  samples: ['barcodes', 'cells'],
  rows: ['rows', 'rownames'],
  columns: ['cols', 'columns', 'colnames'],
};
export type Listing = keyof typeof ENDINGS;

const EXTENSION = /(\.(tsv|txt|csv|bed))?(\.gz)?$/i;

export const baseOf = ({ name }: Named) => name.replace(/^.*[\\/]/, '');
export const isMarket = ({ name }: Named) => /\.mtx(\.gz)?$/i.test(name);
/** Whether it is called as Cell Ranger and STARsolo call their main matrix. */
export const isMainMatrix = ({ name }: Named) => /matrix\.mtx/i.test(name);

/** What a file lists, and the start of its name, which it shares with its matrix. */
export function listingOf({
  name,
}: Named): { listing: Listing; prefix: string; rank: number } | undefined {
  const stem = name.replace(EXTENSION, '');
  for (const [listing, endings] of Object.entries(ENDINGS) as [Listing, string[]][]) {
    const rank = endings.findIndex((ending) => stem.toLowerCase().endsWith(ending));
    if (rank >= 0) return { listing, prefix: stem.slice(0, -endings[rank].length), rank };
  }
}

/** The files that name both sides of `matrix`, or none. */
export function findNameFiles<File extends Named>(matrix: Named, files: readonly File[]): File[] {
  if (!isMarket(matrix)) return [];
  const belongs = (prefix: string) => {
    const shared = prefix.replace(/[._-]$/, '');
    const isCut = shared === prefix || /[._-]/.test(matrix.name[shared.length] ?? '.');
    return (
      isCut && matrix.name.startsWith(shared) && !/[\\/]/.test(matrix.name.slice(shared.length))
    );
  };
  const found = files
    .flatMap((file) => {
      const listed = listingOf(file);
      return listed && belongs(listed.prefix) ? { file, ...listed } : [];
    })
    .sort((a, b) => b.prefix.length - a.prefix.length || a.rank - b.rank);
  for (const pair of [
    ['features', 'samples'],
    ['rows', 'columns'],
  ]) {
    const [a, b] = pair.map((wanted) => found.find(({ listing }) => listing === wanted));
    if (a && b) return [a.file, b.file];
  }
  return [];
}
