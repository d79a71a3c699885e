import { PNG } from 'pngjs';
import { exampleSamples } from '../../../src/apps/report/fit/examples.js';
import { groupsOf } from '../../../src/analysis/groups.js';
import { renderFitReport } from '../../../src/apps/report/fit/render.js';
import { unpackWeight } from '../../../src/apps/report/specs.js';
import { surveyReport } from '../../../src/apps/report/survey.js';
import { dense, fitOf, MUTATIONS, specsOf } from './support.js';

const list = (length, make) => Array.from({ length }, (_, k) => make(k));
const identity = (size) => list(size, (i) => list(size, (j) => +(i === j)));
const kindOf = (page, kind) => specsOf(page).filter((spec) => spec.kind === kind);
const textOf = (page) => page.split('</main>')[0].split('</style>')[1];
const headings = (page) => [...page.matchAll(/class="name">([^<]*)/g)].map(([, name]) => name);
const picturesOf = (page) =>
  [...page.matchAll(/png;base64,([^"]+)/g)].map(([, data]) => [
    ...PNG.sync.read(Buffer.from(data, 'base64')).data,
  ]);

test('a refit draws its signatures by size, and folds away those that no sample needs', () => {
  // S4 is a trifle of the whole, but a tenth of the small second sample.
  const H = list(86, (r) => [{ 7: 9000, 2: 990, 5: 10 }[r] ?? 0, { 2: 9, 4: 1 }[r] ?? 0]);
  const page = renderFitReport(
    fitOf(
      list(96, (n) => list(86, (r) => +(n === r))),
      H,
      {
        featureNames: MUTATIONS,
        componentNames: list(86, (r) => `S${r}`),
        fixedComponents: list(86, (r) => r),
      },
    ),
  );
  expect(headings(page)).toEqual(['S7', 'S2', 'S4']);
  expect(kindOf(page, 'bar').filter(({ groups }) => groups)).toHaveLength(3);
  expect(page).toMatch(/<summary>83 unused signatures<[^]*<td>S5<\/td><td>0.1%/);
  expect(kindOf(page, 'heat')[0].rows.names).toEqual(['S7', 'S2', 'S4']);
  expect(kindOf(page, 'stack')[0].stacks[0]).toEqual([0.9, 0.099, 0, 0.001]);
});

test('matches and the samples fitted least well are told', () => {
  const cosine = Float64Array.from([NaN, ...list(11, (k) => 1 - ((5 * k) % 11) / 100)]);
  const page = renderFitReport(
    fitOf([[1]], [list(12, () => 1)], {
      matches: [{ index: 0, name: 'SBS2', cosine: 0.9876 }],
      quality: { cosine, total: cosine, cost: cosine },
    }),
  );
  expect(page).toContain('Closest to SBS2, cosine 0.988');
  const worst = [...page.matchAll(/<td>sample_(\d+)/g)].map(([, k]) => +k);
  expect(worst).toEqual([4, 6, 8, 10, 12, 3, 5, 7]);
});

test("a group's mean counts every sample alike, and no empty one", () => {
  const sampleAnnotations = { type: ['b10', 'b2', 'b10', '', 'b10'], id: [...'vwxyz'] };
  const page = renderFitReport(
    fitOf(
      identity(2),
      [
        [100, 1, 1, 0, 0],
        [0, 3, 1, 2, 0],
      ],
      { sampleAnnotations },
    ),
  );
  expect(kindOf(page, 'stack')[0].groupings).toEqual([
    {
      name: 'type',
      names: ['b2', 'b10', '(unknown)'],
      sizes: [1, 3, 1],
      means: [
        [0.25, 0.75],
        [0.75, 0.25],
        [0, 1],
      ],
      groupOf: [1, 0, 1, 2, 1],
    },
  ]);
  expect(page).toContain('Not offered as groups: id.');
});

test('measurements make no groups, and the smallest of many groups are joined', () => {
  expect(groupsOf(list(500, (k) => `${k % 100}`))).toBeUndefined();
  expect(groupsOf(list(500, () => 'same'))).toBeUndefined();
  const { names, sizes } = groupsOf(list(500, (k) => `donor ${k % 100}`));
  expect([names.length, names[39], sizes[39]]).toEqual([40, '(61 others)', 305]);
});

test("the search holds a feature's five heaviest components", () => {
  const weights = [3, 7, 1, 6, 2, 5, 4];
  const fit = fitOf(
    [weights, weights.map((w) => 10 - w)],
    list(7, () => [1]),
    { featureNames: ['a', 'b'] },
  );
  const { entries, components } = specsOf(renderFitReport(fit)).find((spec) => spec.entries);
  const bytes = Buffer.from(entries, 'base64');
  const found = list(5, (k) => [
    components[bytes.readUInt16BE(4 * k)].name.at(-1),
    unpackWeight(bytes.readUInt16BE(4 * k + 2)).toFixed(3),
  ]);
  expect(found.join(' ')).toBe('2,0.700 4,0.600 6,0.500 7,0.400 1,0.300');
});

const HERTZ = list(4097, (k) => `${(2.5 * k).toFixed(1)} Hz`);
const TONE = HERTZ.map((_, k) => [k === 3001 ? 3 : +(k === 10)]);

test('a spectrum keeps its peaks in few points, and sound stays in order of time', () => {
  const page = renderFitReport(fitOf(TONE, [[1, 2]], { featureNames: HERTZ }));
  const { points } = kindOf(page, 'line')[0].series[0];
  expect(points.length).toBeLessThan(600);
  expect(points.filter(([, y]) => y > 0)).toEqual([
    [25, 0.25],
    [7502.5, 0.75],
  ]);
  expect([kindOf(page, 'stack')[0].inOrder, kindOf(page, 'heat')[0].grouping.on]).toEqual([
    true,
    false,
  ]);
});

test('colour pictures are drawn, from V or from the few samples that stand for it', () => {
  const recipe = { kind: 'pictures', width: 2, height: 1, channels: 3 } as const;
  const fit = fitOf([[5], [0], [0], [0], [1], [5]], [list(30, (t) => t + 1)], { recipe });
  const page = renderFitReport(fit);
  expect(picturesOf(page)).toEqual(list(21, () => [255, 0, 0, 255, 0, 51, 255, 255]));
  const examples = exampleSamples(30).map((t) => fit.W.values.map((w) => w * (t + 1)));
  expect(renderFitReport({ ...fit, V: undefined, examples })).toBe(page);
  expect(picturesOf(renderFitReport({ ...fit, V: undefined }))).toHaveLength(1);
});

test('a million samples and 60,000 features make a small page, with no V', () => {
  const [features, samples] = [60_000, 1_000_000];
  const ones = (rows, columns) => ({
    shape: [rows, columns],
    values: new Float32Array(rows * columns).fill(0.2),
  });
  const page = renderFitReport({
    ...fitOf(identity(5), identity(5)),
    V: undefined,
    W: ones(features, 5),
    H: ones(5, samples),
    shares: ones(samples, 5),
    featureNames: list(features, (k) => `GENE${k}`),
    sampleAnnotations: { type: new Array(samples).fill('T').fill('B', 10) },
  });
  expect(page.length).toBeLessThan(4.5e6);
  const [{ stacks, groupings }] = kindOf(page, 'stack');
  expect([stacks.length, groupings[0].sizes]).toEqual([700, [999_990, 10]]);
});

function surveyOf(features, W, settings = {}) {
  const summary = {
    ...{ rank: 1, deviance: 1, devianceError: 0, cophenetic: 1, stability: 1, bestSeed: 0 },
    ...{ W: dense(W), H: dense([[1]]), clusters: [0], componentStability: [1] },
    consensus: { samples: [0] },
  };
  const survey = { ranks: [summary], recommended: summary, warnings: [], heldOutShare: 0.1 };
  settings = { ranks: [1], l1W: 0, l1H: 0, l2W: 0, l2H: 0, maxIterations: 5, ...settings };
  return surveyReport({ title: '', survey, settings, features, samples: ['s'] } as any);
}

test('a survey draws signatures and the spectra of sound', () => {
  expect(
    kindOf(
      surveyOf(
        MUTATIONS,
        list(96, () => [1]),
      ),
      'bar',
    )[0].groups,
  ).toHaveLength(6);
  expect(kindOf(surveyOf(HERTZ, TONE), 'line')[0].x).toMatchObject({ name: 'Hz', log: true });
});

test.each([
  [undefined, 'KL divergence', /squared|Saito|β/],
  [1, 'KL divergence', /squared|Saito|β/],
  ['frobenius', 'half the squared error', /KL|deviance|Poisson/i],
  [0, 'Itakura–Saito divergence', /KL|Poisson|squared/],
  [1.5, 'β = 1.5', /KL|Poisson|squared/],
] as const)('both reports name the loss %s, and no other', (loss, right, wrong) => {
  const survey = surveyOf(['a'], [[1]], { loss, l2H: 0.5 });
  expect(survey).toContain('with the penalties 0.5 · ½ΣH².');
  for (const page of [renderFitReport(fitOf([[1]], [[1]], { loss })), survey]) {
    expect(textOf(page)).toContain(right);
    expect(textOf(page)).not.toMatch(wrong);
  }
});
