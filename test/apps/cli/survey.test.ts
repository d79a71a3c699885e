import { existsSync, readFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { surveyRanks } from '../../../src/index.js';
import { readHostMatrix } from '../../../src/node/read-host-matrix.js';
import { chromiumPath, describeIf, launchChromium } from '../../support/environment.js';
import { plant } from '../../survey/planted.js';
import { workspace } from '../../support/processes.js';

const { cli, path, writeCsv } = workspace();
const { V } = plant(40, 20, 3, 0);
const MARKUP = '<img src=x>';
const samples = V[0].map((_, t) => [MARKUP, '=1+1'][t] ?? `s${t}`);
const ARGS = ['survey', 'counts.csv', '--ranks', '1-3,4', '--restarts', '4', '--folds', '5'];
let first;

beforeAll(async () => {
  writeCsv('counts.csv', [['gene', ...samples], ...V.map((row, n) => [`<b>g${n}`, ...row])]);
  first = await cli([...ARGS, '--seed', '3']).ended;
});

test("the command prints and writes the library's result", async () => {
  const survey = await surveyRanks(V, { ranks: [1, 2, 3, 4], restarts: 4, folds: 5, seed: 3 });
  expect(first.code).toBe(0);
  expect(first.stdout).toContain(`Recommended rank: 3\n${survey.reason}\n`);
  const read = (name: string) => readFileSync(path(`nmf-survey/${name}`), 'utf8');
  const saved = JSON.parse(read('survey.json'));
  expect(saved.ranks.map((it) => it.deviance)).toEqual(survey.ranks.map((it) => it.deviance));
  expect(read('ranks.csv').split('\n')[3]).toMatch(
    new RegExp(`^3,${survey.recommended.deviance},0,.*,1$`),
  );
  for (const side of ['W', 'H']) {
    const { matrix } = await readHostMatrix(path(`nmf-survey/rank-3/${side}.csv`));
    expect(matrix).toEqual(survey.recommended[side]);
  }
  const { clusters, agreement } = survey.recommended;
  expect(read('rank-3/clusters.csv')).toContain(
    `'=1+1",component_${clusters[1] + 1},${agreement[1]}`,
  );
});

test('an outlier is named in the terminal, the summary and the report', async () => {
  const odd = V.map((row, n) => [`g${n}`, ...row.with(0, n % 5 ? 0 : 40 * n)]);
  writeCsv('odd.csv', [['gene', ...samples], ...odd]);
  const args = ['odd.csv', '--ranks', '3-4', '--restarts', '3', '-o', 'odd'];
  const { stdout, stderr } = await cli(['survey', ...args]).ended;
  expect(stdout).toContain(`Outlying samples: ${MARKUP}\n`);
  expect(stderr).toMatch(/Outliers at rank 4.*<img src=x>/);
  const read = (name: string) => readFileSync(path(`odd/${name}`), 'utf8');
  expect(JSON.parse(read('survey.json')).outliers.samples).toEqual([MARKUP]);
  expect(read('survey.html')).toMatch(/Outliers at rank 4[^<]*img src=x/);
});

test.each([
  [ARGS, 1, 'nmf-survey already holds survey.html'],
  [['survey', 'counts.csv'], 2, "required option '--ranks <list>'"],
  [['survey', 'counts.csv', '--ranks', '5-2'], 2, 'rising ranges'],
  [['survey', 'counts.csv', '--ranks', '2-99999999999'], 2, 'Each rank must be'],
  [['survey', 'counts.csv', '--ranks', '2-30', '-o', 'x'], 1, 'rank 20 already fits'],
  [['worker'], 2, 'A worker needs --queue'],
])('%j is refused', async (args, code, message) => {
  const result = await cli(args).ended;
  expect([result.code, result.stderr]).toEqual([code, expect.stringContaining(message)]);
});

test('Ctrl-C saves the ranks that are finished', async () => {
  const slow = ['--restarts', '2', '--folds', '2', '--tolerance', '0', '--max-iterations', '2000'];
  const run = cli([
    'survey',
    'counts.csv',
    '--ranks',
    '2-20',
    ...slow,
    '--workers',
    '1',
    '-o',
    'cut',
    '--json',
  ]);
  await run.waitFor(/\b([4-9]|\d\d) of 76 fits/);
  const { code, stdout } = await run.stop('SIGINT');
  expect([code, JSON.parse(stdout).aborted]).toEqual([130, true]);
  expect(['rank-2/W.csv', 'rank-20'].map((name) => existsSync(path(`cut/${name}`)))).toEqual([
    true,
    false,
  ]);
});

describeIf(chromiumPath, 'Chromium')('the survey report', () => {
  test('draws the scores and the maps, and shows names as text', async () => {
    const browser = await launchChromium();
    try {
      const page = await browser.newPage();
      const errors: string[] = [];
      page.on('pageerror', (error) => errors.push(error.message));
      page.on('console', (message) => errors.push(message.text()));
      await page.goto(pathToFileURL(path('nmf-survey/survey.html')).href);
      // Three scores, three components and their shares.
      expect(await page.locator('.chart:has(canvas)').count()).toBe(7);
      expect(await page.locator('svg.consensus').count()).toBe(3);
      const text = await page.locator('main').textContent();
      for (const part of ['Recommended rank: 3', MARKUP, '<b>g']) expect(text).toContain(part);
      expect(await page.locator('img, td b').count()).toBe(0);
      expect(errors).toEqual([]);
    } finally {
      await browser.close();
    }
  });
});
