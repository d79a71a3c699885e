// Threads run the built scripts, so these tests use dist/.
import { dataPath, describeWithData } from '../../support/environment.js';
import { toSparse } from '../../support/problems.js';
import { plant } from '../../survey/planted.js';
import { ROOT, workspace } from '../../support/processes.js';

const here = require('../../../dist/cjs/index.js');
const { surveyRanks, readMatrix } = require('../../../dist/cjs/node/index.js');

const { start } = workspace();
const { V } = plant(30, 20, 3, 0, 1);
const QUICK = { ranks: [2, 3], restarts: 3, folds: 3, seed: 4 };
// Arrays from a thread belong to another realm than jest's, so they are compared as text.
const asText = (survey) => JSON.stringify(survey, null, 1);

test.each([
  ['dense', V, { workers: 3 }],
  ['sparse', toSparse(V), { workers: 1, threads: 2 }],
])('threads give the same bits as this process (%s)', async (_, data, where) => {
  const spread = await surveyRanks(data, { ...QUICK, ...where });
  expect(asText(spread)).toBe(asText(await here.surveyRanks(data, QUICK)));
});

test.each([
  ['module', "import { surveyRanks } from 'tfjs-nmf/node';"],
  ['commonjs', "const { surveyRanks } = require('tfjs-nmf/node');"],
])('a %s script finds the threads and ends by itself', async (type, header) => {
  const script = `${header} surveyRanks(${JSON.stringify(V)}, ${JSON.stringify(QUICK)})
    .then((survey) => console.log(survey.reason));`;
  const result = await start(process.execPath, [`--input-type=${type}`, '-e', script], {}, ROOT)
    .ended;
  const { reason } = await here.surveyRanks(V, QUICK);
  expect(result).toEqual({ code: 0, stdout: `${reason}\n`, stderr: '' });
});

test('a thread that dies is an error, and the script still ends', async () => {
  const script = `process.once('worker', (thread) => thread.once('online', () => thread.terminate()));
    require('tfjs-nmf/node').surveyRanks(${JSON.stringify(V)}, { ranks: [2], workers: 2 })
      .catch((error) => console.log(error.message));`;
  const { code, stdout } = await start(process.execPath, ['-e', script], {}, ROOT).ended;
  expect([code, stdout]).toEqual([0, expect.stringMatching(/^A survey thread died at rank 2/)]);
});

test("a fit's error reaches the caller", async () => {
  const survey = surveyRanks(V, { ...QUICK, l1W: 1e38, l1H: 1e38, workers: 1 });
  await expect(survey).rejects.toThrow('too large against the entries of V');
});

describeWithData('the Golub leukaemia data', () => {
  const B_T_AML = [19, 8, 11].flatMap((size, type) => new Array(size).fill(type));

  /** The fewest samples out of place under any one-to-one naming of the clusters. */
  function misplaced(clusters: number[], truth: number[]) {
    const namings = ['012', '021', '102', '120', '201', '210'];
    const errors = (naming) =>
      clusters.filter((cluster, t) => +naming[cluster] !== truth[t]).length;
    return Math.min(...namings.map(errors));
  }

  test('splits into ALL and AML at rank 2, and B from T cells at rank 3', async () => {
    const { matrix } = await readMatrix(dataPath('golub/ALL_AML_data.txt'));
    const { ranks } = await surveyRanks(matrix, { ranks: [2, 3], restarts: 10, folds: 2 });
    matrix.dispose();
    const ALL_AML = B_T_AML.map((type) => (type === 2 ? 1 : 0));
    expect(misplaced(ranks[0].clusters, ALL_AML)).toBeLessThanOrEqual(3);
    expect(misplaced(ranks[1].clusters, B_T_AML)).toBeLessThanOrEqual(3);
    for (const { cophenetic } of ranks) expect(cophenetic).toBeGreaterThan(0.98);
  });
});
