import { toHost } from '../../src/matrix/input.js';
import { storageOf } from '../../src/matrix/storage.js';
import { SparseMatrix } from '../../src/matrix/sparse.js';
import { leadingComponents, splitComponents } from '../../src/survey/components.js';
import { consensusComponents } from '../../src/survey/consensus-components.js';
import { chooseSamples, consensusMap, MAP_SAMPLES } from '../../src/survey/consensus-map.js';
import { heldOutDeviances } from '../../src/survey/deviance.js';
import { foldPeriod, makeFold } from '../../src/survey/folds.js';
import { matchComponents } from '../../src/survey/matching.js';
import { recommend } from '../../src/survey/recommend.js';
import { createRandom } from '../../src/util/random.js';
import { makeProblem, toSparse } from '../support/problems.js';
import { dot, table, total, transpose } from '../support/reference.js';

const range = (length: number) => Array.from({ length }, (_, k) => k);
const flat = (rows: number[][]) => Float32Array.from(rows.flat());

describe('folds', () => {
  const { V } = makeProblem(23, 11, 2, 1, 0.4);
  V[3][4] = NaN;

  test('hold out every entry exactly once, but those that are missing', async () => {
    const dense = await toHost('V', V);
    const seen = table(23, 11, () => 0);
    for (const index of range(10)) {
      const { training, rows, columns, values } = makeFold(dense, foldPeriod(dense, 10), 5, index);
      const expected = V.map((row) => [...row]);
      values.forEach((value, k) => {
        expect(value).toBe(V[rows[k]][columns[k]]);
        seen[rows[k]][columns[k]]++;
        expected[rows[k]][columns[k]] = NaN;
      });
      expect(training.values).toEqual(flat(expected));
    }
    expect(seen).toEqual(V.map((row) => row.map((v) => (Number.isNaN(v) ? 0 : 1))));
  });

  test.each(range(4))('are the same for dense and sparse data (fold %i)', async (index) => {
    const dense = makeFold(await toHost('V', V), 4, 2, index);
    const sparse = makeFold(toSparse(V), 4, 2, index);
    expect(sparse.training).toBeInstanceOf(SparseMatrix);
    expect({ ...sparse, training: storageOf(sparse.training).toDense('V') }).toEqual(dense);
  });

  test('stay as small as sparse data, and take zeros and non-zeros at one rate', () => {
    const random = createRandom(1);
    const draw = () => range(300_000).map(() => Math.floor(5000 * random() ** 2));
    const big = SparseMatrix.fromTriplets({
      shape: [5000, 5000],
      rows: draw(),
      columns: draw(),
      values: range(300_000).fill(1),
    });
    const period = foldPeriod(big, 10);
    const { training, values } = makeFold(big, period, 0, 0);
    expect(training.values.length).toBeLessThanOrEqual(2 * big.nnz);
    const expected = big.nnz / period;
    const found = values.filter((value) => value > 0).length;
    expect(Math.abs(found - expected)).toBeLessThan(4 * Math.sqrt(expected));
  });
});

describe('held-out deviance', () => {
  const fold = (training: number[][], value: number) => ({
    training: { shape: [2, 2] as const, values: flat(training) },
    rows: Int32Array.of(0),
    columns: Int32Array.of(1),
    values: Float32Array.of(value),
  });
  // prettier-ignore
  const usual = [[2, NaN], [4, 6]];
  const score = (held, w: number) => heldOutDeviances(held, flat([[w, 2]]), flat([[2, 3]]))[0];

  test('is twice the KL divergence, for zeros too', () => {
    expect(score(fold(usual, 5), 1)).toBeCloseTo(2 * (5 * Math.log(5 / 3) - 5 + 3), 10);
    expect(score(fold(usual, 0), 1)).toBe(6);
  });

  test('is finite, and blind to how small the prediction is, in a row that lost its mass', () => {
    const emptied = fold([[0, NaN], usual[1]], 5);
    expect(score(emptied, 0)).toBeLessThan(60);
    expect(score(emptied, 1e-9)).toBe(score(emptied, 0));
  });

  test('bounds a runaway prediction by twice the largest entry', () => {
    expect(score(fold(usual, 0), 1e20)).toBe(2 * 12);
  });
});

describe('components', () => {
  const { W, H } = makeProblem(12, 7, 3);
  const restart = (order: number[], scales: number[], parts = W) =>
    splitComponents(
      {
        W: flat(parts.map((row) => order.map((r) => row[r] * scales[r]))),
        H: flat(order.map((r) => H[r].map((h) => h / scales[r]))),
      },
      [12, 7],
    );

  test('assign samples by what they explain, whatever their scale', () => {
    const sizes = transpose(W).map(total);
    const expected = transpose(H).map((h) => {
      const masses = h.map((value, r) => value * sizes[r]);
      return masses.indexOf(Math.max(...masses));
    });
    expect([...leadingComponents(restart([0, 1, 2], [1e-4, 1, 1e4]))]).toEqual(expected);
  });

  test('are matched through any order and scale', async () => {
    const given = [restart([0, 1, 2], [1, 1, 1]), restart([2, 0, 1], [9, 0.1, 3])];
    const { restarts, stability } = await matchComponents(given, 0);
    expect(restarts[1]).toEqual([given[1][1], given[1][2], given[1][0]]);
    for (const value of stability) expect(value).toBeCloseTo(1, 4);
  });

  test('have the textbook silhouette, and a median that ignores a stray restart', async () => {
    const stray = W.map((row, n) => [row[0], row[1], n % 2]);
    const given = [W, W, stray].map((parts) => restart([0, 1, 2], [1, 1, 1], parts));
    const { restarts, stability } = await matchComponents(given, 0);
    const groups = range(3).map((r) => restarts.map((run) => [...run[r].part]));
    const distance = (a, b) => 1 - dot(a, b) / Math.sqrt(dot(a, a) * dot(b, b));
    const mean = (a, others) => total(others.map((b) => distance(a, b))) / others.length;
    groups.forEach((group, r) => {
      const scores = group.map((a) => {
        const own = mean(
          a,
          group.filter((b) => b !== a),
        );
        const next = Math.min(...groups.filter((g) => g !== group).map((g) => mean(a, g)));
        return (next - own) / Math.max(own, next);
      });
      expect(stability[r]).toBeCloseTo(total(scores) / 3, 5);
    });
    const { values } = (await consensusComponents(restarts)).W;
    given[0][2].part.forEach((value, n) => expect(values[3 * n + 2]).toBeCloseTo(value, 6));
  });
});

describe('the consensus map', () => {
  test('has the shares, order and cophenetic correlation worked out by hand', () => {
    // prettier-ignore
    const restarts = [[0, 1, 0, 1], [0, 1, 0, 1], [0, 1, 0, 0], [0, 1, 1, 1]];
    const { consensus, cophenetic } = consensusMap(restarts, range(4));
    expect(consensus.samples).toEqual([0, 2, 3, 1]);
    // prettier-ignore
    expect([...consensus.matrix.values].map((share) => 4 * share)).toEqual([
      4, 3, 1, 0,
      3, 4, 2, 1,
      1, 2, 4, 3,
      0, 1, 3, 4,
    ]);
    // In quarters, the distances are 1, 1, 3, 4, 2, 3 and the heights 1, 1, 3, 3, 3, 3.
    expect(cophenetic).toBeCloseTo(Math.sqrt(16 / 22), 12);
  });

  test('takes an even subsample of many samples', () => {
    const chosen = chooseSamples(range(50_000), 0);
    expect(new Set(chosen).size).toBe(MAP_SAMPLES);
    expect(Math.abs(total(chosen) / MAP_SAMPLES - 25_000)).toBeLessThan(3000);
    expect(chooseSamples([3, 5, 8], 0)).toEqual([3, 5, 8]);
  });
});

describe('the recommendation', () => {
  const choose = (...rows: [rank: number, deviance: number, ...shaky: number[]][]) =>
    recommend(
      rows.map(([rank, deviance, ...shaky]): any => ({
        rank,
        deviance,
        terms: {
          samples: Float64Array.from([-0.05, 0.05], (noise) => (deviance + noise * (rank % 2)) / 2),
          features: Float64Array.of(deviance / 2, deviance / 2),
        },
        componentStability: [...Array(rank - shaky.length).fill(1), ...shaky],
      })),
      9,
    );

  test.each([
    [
      3,
      /^Rank 3 predicts held-out entries best.*recur[^.]*1\.00\)\.$/,
      [2, 5, 1],
      [3, 2, 1],
      [4, 3, 1],
    ],
    [
      3,
      /as well as the best, rank 4, to within two standard errors/,
      [2, 5, 1],
      [3, 2.05, 1],
      [4, 2, 1],
    ],
    [
      3,
      /Rank 4 predicts.*disagree on 2.*0\.69, under 0\.7.*Rank 3 has more that recur/,
      [2, 5, 1],
      [3, 2.15, 1],
      [4, 2, 0.699, 0.699],
    ],
    // One shaky component does not veto the rest, nor do several if more are stable.
    [4, /disagree on 1 of its components.*caution/, [3, 2.15, 1], [4, 2, 0.699]],
    [8, /disagree on 3 of its components/, [4, 2.15, 1], [8, 2, 0.5, 0.4, 0.1]],
    [4, /which need caution/, [3, 2.25, 1], [4, 2, 0.5, 0.5]],
    [3, /which need caution/, [1, 2.1, 1], [2, 3, 0.2], [3, 2, 0.2, 0.2, 0.2]],
    [3, /highest rank surveyed/, [2, 5, 1], [3, 3, 1]],
    [2, /lowest rank surveyed/, [2, 1, 1], [3, 3, 1]],
    [2, /only rank surveyed/, [2, 1, 1]],
  ] as any)('is rank %i, because %s', (rank, because, ...rows: any) => {
    const { recommended, reason } = choose(...rows);
    expect(recommended.rank).toBe(rank);
    expect(reason).toMatch(because);
  });
});
