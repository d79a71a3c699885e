import { file, read, refusalOf } from './support.js';

/** Cells are separated by |, which stands for a tab. */
const tabbed = (text: string) => file('t.txt', text.replaceAll('|', '\t'));
const RIGHT = {
  rows: [
    [8, 0, 3],
    [5, 21, 6],
  ],
  rowNames: ['x', 'y'],
  columnNames: ['a', 'b', 'c'],
};

const GCT = '#1.3\n2|3|1|1\nid|entrez|a|b|c\ndose|na|10|50|99\nx|7157|8|0|3\ny|672|5|21|6\n';
const GEO =
  '!Series_title|"A "study" of 3"\n\n!Sample_title|"p"|"q"|"r"\n!Sample_title|"1"|"2"|"3"\n' +
  '!series_matrix_table_begin\n"ID_REF"|"a"|"b"|"c"\n"x"|8|0|3\n"y"|5|21|6\n!series_matrix_table_end\n';
const MOTHUR = 'label|Group|numOtus|x|y\n0.03|a|2|8|5\n0.03|b|2|0|21\n0.03|c|2|3|6\n';
const HTSEQ = '|a|b|c\nx|8|0|3\ny|5|21|6\n__no_feature|900|7|7\n__alignment_not_unique|3|4|2\n';

test.each<[string, string, object?]>([
  ['GCT 1.2', '#1.2\n2|3\nName|Description|a|b|c\nx|5" end|8|0|3\ny|"open|5|21|6\n'],
  ['GCT 1.2 saved by Excel', '#1.2,,,,\n2,3,,,\nName,Description,a,b,c\nx,1,8,0,3\ny,na,5,21,6'],
  [
    'GCT 1.3',
    GCT,
    {
      rowAnnotations: { entrez: ['7157', '672'] },
      columnAnnotations: { dose: ['10', '50', '99'] },
    },
  ],
  ['GEO', GEO, { columnAnnotations: { title: ['p', 'q', 'r'], 'title 2': ['1', '2', '3'] } }],
  [
    'featureCounts with an extra attribute',
    '# Program:featureCounts v2; Command:"featureCounts" "-o"\n' +
      'Geneid|Chr|Start|End|Strand|Length|gene_name|a|b|c\n' +
      'x|1;1|10;90|40;150|+;+|92|TP53|8|0|3\ny|2|5|70|-|66|NA|5|21|6\n',
    { rowAnnotations: { Length: ['92', '66'], gene_name: ['TP53', 'NA'] } },
  ],
  [
    'QIIME',
    '# From biom, 1\n#OTU ID|a|b|c|taxonomy\nx|8|0|3|k__A; g__B 1\ny|5|21|6|k__A; g__B 12\n',
  ],
  ['mothur', MOTHUR],
  ['HTSeq', HTSEQ],
  ['early HTSeq', HTSEQ.replaceAll('__', '')],
  ['STAR', 'gene|a|b|c\nN_unmapped|9|9|9\nN_noFeature|7|1|4\nx|8|0|3\ny|5|21|6\n'],
  ['an identifier and a symbol', 'Counts\n\nid|symbol|a|b|c\nx|TP53|8|0|3\ny||5|21|6\n'],
])('%s needs no option', async (_, text, more = {}) => {
  expect(await read(tabbed(text))).toMatchObject({ ...RIGHT, ...more });
});

test('summary rows can be kept', async () => {
  expect((await read(tabbed(HTSEQ), { keepTotals: true })).rows).toHaveLength(4);
});

test('a mothur file with several labels offers each', async () => {
  const input = tabbed(`${MOTHUR}0.10|a|1|13\n0.10|b|1|21\n0.10|c|1|9\n`);
  const [fine, coarse] = (await refusalOf(input)).remedies;
  expect(await read(input, fine)).toMatchObject(RIGHT);
  expect(await read(input, coarse)).toMatchObject({ rows: [[13, 21, 9]], rowNames: ['x'] });
});

test.each([
  [GCT.replace(/y.*\n/, ''), 'line 2 announces 2 rows, not 1'],
  [GCT.replace('2|3|1|1', '2|4|1|1'), 'line 2 announces 4 samples, not 3'],
  [GEO.replace(/!series_matrix_table_end/, ''), 'cut short'],
  [GEO.replace(/"[xy]".*\n/g, ''), 'supplementary files'],
])('%#: a table that is not whole is refused', async (text, message) => {
  await expect(read(tabbed(text))).rejects.toThrow(message);
});

describe('names in several columns', () => {
  test.each([
    [
      'type,context,a,b\nC>A,ACG,1,2\nC>A,TCT,3,4\nT>G,ATA,5,9\nTotal,,9,15',
      ['A[C>A]G', 'T[C>A]T', 'A[T>G]A'],
    ],
    ['type,context,a\nC>A,ACG,1\nC>A,TCT,3\nC>T,ACG,5', ['A[C>A]G', 'T[C>A]T', 'A[C>T]G']],
    ['site,depth,a,b,c\nN,top,1,2,7\nN,low,3,4,0\nS,top,5,9,1', ['N_top', 'N_low', 'S_top']],
  ])('%#', async (text, rowNames) => {
    expect((await read(file('t.csv', text))).rowNames).toEqual(rowNames);
  });
});

describe('choosing columns', () => {
  const input = file('t.csv', 'id,kind,a,n,b\nx,1,8,4,0\ny,2,5,7,21\n');
  const rows = [
    [8, 0],
    [5, 21],
  ];

  test('by heading or by number', async () => {
    const named = { rows, rowNames: ['x', 'y'], columnNames: ['a', 'b'] };
    expect(await read(input, { keepColumns: ['b', '3'] })).toMatchObject(named);
    expect(await read(input, { dropColumns: ['kind', '4'] })).toMatchObject(named);
    const joined = await read(input, { nameColumns: ['kind', 'id'], dropColumns: ['n'] });
    expect(joined).toMatchObject({ rows, rowNames: ['1_x', '2_y'] });
  });

  test('a dropped column annotates the samples of a transposed table', async () => {
    const { columnAnnotations } = await read(input, { dropColumns: ['kind'], transpose: true });
    expect(columnAnnotations).toEqual({ kind: ['1', '2'] });
  });

  test('is refused where it cannot be done', async () => {
    await expect(read(input, { dropColumns: ['Kind'] })).rejects.toThrow(
      't.csv has no column "Kind"; its columns are "id", "kind", "a", "n", "b", numbered 1 to 5.',
    );
    await expect(read(input, { keepColumns: ['id'] })).rejects.toThrow('no columns of data');
    await expect(read(file('c.ldac', '1 0:1'), { dropColumns: ['1'] })).rejects.toThrow(
      'not a table',
    );
  });
});
