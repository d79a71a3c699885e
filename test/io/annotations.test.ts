import { gzipSync } from 'node:zlib';
import { readAnnotations } from '../../src/io/index.js';
import { file } from './support.js';

const read = (content, samples: any = ['b', 'a', 'c']) =>
  readAnnotations(file('meta.csv', content), samples);

test.each([
  ['a heading for the names', 'cell,run,age\na,1,30\nb,2,41\nc,2,NA\nother,3,5\n'],
  ["pandas' empty corner", ',run,age\r\nc,2,\r\nb,2,41\r\na,1,30\r\n'],
  ["R's short header", '"run" "age"\n"a" 1 30\n"b" 2 41\n"c" 2 NA\n'],
  ['the names last', 'run\tage\tbarcode\n1\t30\ta\n2\t41\tb\n2\t\tc\n'],
  ['a row twice, and gzip', gzipSync('id;run;age\na;1;30\na;1;30\nb;2;41\nc;2;\n')],
])('rows are matched by name, with %s', async (_, content) => {
  expect(await read(content)).toMatchObject({
    annotations: { run: ['2', '1', '2'], age: ['41', '30', ''] },
    absent: [],
  });
});

test.each([
  ['cell,run\na,day 1\nb,day 2\nc,day 2\n', undefined],
  ['cell id,run\nb,day 2\nc,day 2\na,day 1\n', undefined],
  ['Samples, by day\ncell\trun\na\tday 1\nb\tday 2\nc\tday 2\n', undefined],
  ['run\nday 2\nday 1\nday 2\n', 3],
])('in %j, a space before a number is no delimiter', async (content, samples) => {
  expect((await read(content, samples)).annotations).toEqual({ run: ['day 2', 'day 1', 'day 2'] });
});

test('samples without a row are listed, and samples without names go by position', async () => {
  expect(await read('id,run\na,x\nb,y\n')).toMatchObject({
    annotations: { run: ['y', 'x', ''] },
    absent: [2],
  });
  const { annotations, description } = await read('run\nx\ny\n', 2);
  expect([annotations, description]).toEqual([
    { run: ['x', 'y'] },
    expect.stringContaining('by position'),
  ]);
});

test.each([
  ['id,run\nx,1\ny,2\n', undefined, 'No column of meta.csv has the samples\' names, such as "b"'],
  ['id,run\na,1\na,2\n', undefined, 'rows that differ for the sample "a"'],
  ['id,run\na,1\n', ['a', 'a'], 'Several samples are named "a"'],
  ['id\na\nb\n', undefined, 'and no other column'],
  ['id,run\n', undefined, 'no rows follow'],
  ['id,run\na,1\n', 3, '1 row below its header, for 3 samples'],
  ['id,run\na,1\n', 'a', 'readAnnotations needs'],
])('%j is refused', async (content, samples, message) => {
  await expect(read(content, samples)).rejects.toThrow(message);
});
