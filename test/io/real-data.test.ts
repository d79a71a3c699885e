import { readFileSync } from 'node:fs';
import { dataPath, describeWithData, readData } from '../support/environment.js';
import { file, follow } from './support.js';

describeWithData('published data sets open with no options', () => {
  test.each([
    ['orl.npy', [4096, 400], 216898402],
    ['ORL_64x64.mat', [400, 4096], 216898402],
    ['tdt2.mtx.gz', [36771, 10212], 1863655],
    ['TDT2_all.mat', [10212, 36771], 1863655],
    ['newsgroups/counts.mtx.gz', [61188, 18809], 4679781],
    ['pbmc', [33694, 2170], 9436596],
    ['golub/ALL_AML_data.txt', [5000, 38], 65006387],
    ['breast21/Samples_SBS.txt', [96, 21], 183916],
  ])('%s', async (path, shape, total) => {
    const { matrix } = await readData(path);
    expect(matrix.shape).toEqual(shape);
    expect(matrix.values.reduce((sum, value) => sum + value, 0)).toBe(total);
  });
});

describeWithData('files from the tools of the field open, if need be by the first advice', () => {
  test.each([
    ['10x-v2.h5', [343, 12], 12],
    ['10x-v2-multigenome.h5', [343, 12], 13],
    ['10x-v3.h5', [507, 1107], 41549],
    ['anndata-v0.7.0.h5ad', [20, 30], 285],
    ['pbmc68k_reduced.h5ad', [765, 700], 319044.24],
    ['zell-example.h5ad', [459, 200], 144277.43],
    ['anndata-excel.xlsx', [3, 2], 15],
    ['long-umi_tools.tsv.gz', [13, 2], 145],
    ['gct12-n5x10.gct', [10, 5], 387.95],
    ['gct13-merged.gct', [4, 6], 18.2],
    ['COSMIC_v3.4_SBS_GRCh37.txt', [96, 86], 86],
    ['sigprofiler-pcawg-style.csv', [96, 9], 113144],
    ['sa-cosmic2_spectra.parquet', [96, 508], 24167],
    ['biom2-hdf5.biom', [5, 6], 27],
    ['L1_DRG_20.loom', [20, 20], 1039],
    ['docword.parser_test.txt', [3, 2], 18],
  ])('%s', async (name, shape, total) => {
    const { matrix } = await follow(file(name, readFileSync(dataPath(`public/${name}`))));
    expect(matrix.shape).toEqual(shape);
    expect(matrix.values.reduce((sum, value) => sum + (value || 0), 0)).toBeCloseTo(total, 1);
  });
});
