import { Redis } from 'ioredis';
import { readdirSync, readFileSync } from 'node:fs';
import { jobId, matrixRef } from '../../../src/node/survey/protocol.js';
import { toPlain } from '../../../src/node/survey/plain-matrix.js';
import { describeIf, findProgram } from '../../support/environment.js';
import { toSparse } from '../../support/problems.js';
import { plant } from '../../survey/planted.js';
import { closedPort, ROOT, workspace } from '../../support/processes.js';

const { surveyRanks } = require('../../../dist/cjs/node/index.js');
const here = require('../../../dist/cjs/index.js');

const REDIS = findProgram('redis-server');
const PASSWORD = 'hunter2/x';
const { cli, start, path, writeCsv } = workspace();
const { V } = plant(40, 20, 3, 0, 1);
const QUICK = { ranks: [2, 3], restarts: 3, folds: 2, onWarning() {} };
const FLAGS = ['counts.csv', '--ranks', '2-3', '--restarts', '3', '--folds', '2', '--json'];

test('a stored fit is named by the data, the options and the version', () => {
  const name = ({ version = '1', rows = V, seed = 0, fit = {}, index = 0 }) =>
    jobId(version, {
      matrix: matrixRef(toPlain(toSparse(rows))),
      recipe: { fit, seed, period: 10 },
      run: { kind: 'fold', rank: 2, index },
    });
  const changes = [
    { version: '2' },
    { rows: V.slice(1) },
    { seed: 1 },
    { fit: { l1W: 1 } },
    { index: 1 },
  ];
  expect(new Set([{}, {}, ...changes].map(name)).size).toBe(1 + changes.length);
});

describeIf(REDIS, 'redis-server')('a survey on a queue', () => {
  let port: number, url: string, server, redis: Redis, worker;

  async function startRedis() {
    const settings = ['--bind', '127.0.0.1', '--port', `${port}`, '--save', ''];
    // The least allowed, and under the size of the largest matrix and result here.
    settings.push('--proto-max-bulk-len', '1mb');
    server = start(REDIS!, [...settings, '--requirepass', PASSWORD]);
    await server.waitFor(/Ready to accept/);
  }
  async function startWorker(workers = 1) {
    const started = cli(['worker', '--workers', `${workers}`], { TFJS_NMF_QUEUE: url });
    await started.waitFor(/Waiting for fits/);
    return started;
  }
  const survey = (out: string, ...more: string[]) => cli(['survey', ...FLAGS, '-o', out, ...more]);
  const filesOf = (out: string) =>
    (readdirSync(path(out), { recursive: true }) as string[])
      .filter((name) => name.includes('.'))
      .sort()
      .map((name) => [name, readFileSync(path(`${out}/${name}`), 'utf8')]);
  const count = (text: string, word: string) => text.split(word).length - 1;

  beforeAll(async () => {
    writeCsv('counts.csv', V);
    port = await closedPort();
    url = `redis://:${encodeURIComponent(PASSWORD)}@127.0.0.1:${port}`;
    await startRedis();
    redis = new Redis(url).on('error', () => {});
  });
  afterEach(() => worker?.stop());
  afterAll(() => redis.disconnect());

  test('writes the same files as on local cores, fetching the matrix once a worker', async () => {
    const workers = await Promise.all([startWorker(2), startWorker(1)]);
    const [queued, local] = [survey('queued', '--queue', url), survey('local')];
    expect([(await queued.ended).code, (await local.ended).code]).toEqual([0, 0]);
    expect(filesOf('queued')).toEqual(filesOf('local'));
    for (const each of workers) {
      expect((await each.stop('SIGTERM')).code).toBe(143);
      expect(count(each.text(), 'Fetched')).toBe(Math.min(count(each.text(), 'Started'), 1));
    }
    const logs = workers.map((each) => each.text()).join();
    expect(count(logs, 'Finished')).toBe(10);
    expect(logs + queued.text() + filesOf('queued')).not.toContain('hunter');

    const kept = await redis.keys('*');
    const lasting = [];
    for (const key of kept) if ((await redis.ttl(key)) < 0) lasting.push(key.split(':').at(-1));
    expect(kept.length - lasting.length).toBeGreaterThanOrEqual(11);
    expect(lasting.filter((name) => !['meta', 'events', 'id', 'marker'].includes(name))).toEqual(
      [],
    );
  });

  test("a killed worker's fit is redone, and a killed survey reuses what was finished", async () => {
    // Long fits, so that the worker is in the middle of one when it dies.
    const slow = ['--seed', '1', '--tolerance', '0', '--max-iterations', '2000'];
    const victim = await startWorker();
    const first = survey('redone', ...slow, '--queue', url);
    await victim.waitFor(/Finished[^]*Finished[^]*Started.*\n$/);
    await Promise.all([victim.stop(), first.stop()]);
    const lost = /Started (.*)\n$/.exec(victim.text())![1];

    const second = survey('redone', ...slow, '--queue', url);
    await second.waitFor(/No worker of tfjs-nmf .* is connected/);
    worker = await startWorker();
    await survey('undisturbed', ...slow).ended;
    const { reused, fits } = JSON.parse((await second.ended).stdout);
    expect([reused, fits]).toEqual([count(victim.text(), 'Finished'), 10]);
    await worker.stop('SIGTERM');
    expect(worker.text()).toContain(`Finished ${lost}`);
    expect(count(worker.text(), 'Started')).toBe(10 - reused);
    expect(filesOf('redone')).toEqual(filesOf('undisturbed'));
  });

  test('an ES module sends a sparse matrix of several chunks, and ends by itself', async () => {
    worker = await startWorker();
    const script = `import { SparseMatrix, surveyRanks as here } from 'tfjs-nmf';
      import { surveyRanks } from 'tfjs-nmf/node';
      import { isDeepStrictEqual } from 'node:util';
      const places = new Int32Array(1_100_000).map((_, k) => k);
      const V = SparseMatrix.fromTriplets({
        shape: [20_000, 55],
        rows: places.map((k) => k % 20_000),
        columns: places.map((k) => k / 20_000),
        values: places.map((k) => 1 + (k % 7)),
      });
      const options = { ranks: [14], restarts: 2, folds: 2, maxIterations: 1, tolerance: 0 };
      const queued = await surveyRanks(V, { ...options, queue: process.env.URL });
      console.log(isDeepStrictEqual(queued, await here(V, options)));`;
    const run = start(process.execPath, ['--input-type=module', '-e', script], { URL: url }, ROOT);
    expect(await run.ended).toMatchObject({ code: 0, stdout: 'true\n' });
    const sizes = await Promise.all(
      (await redis.keys('tfjs-nmf:matrix:*')).map((key) => redis.hlen(key)),
    );
    expect(Math.max(...sizes)).toBeGreaterThan(16);
  });

  test("a fit's error ends the survey, and no job is left waiting", async () => {
    worker = await startWorker();
    const failing = surveyRanks(V, { ...QUICK, l1W: 1e38, l1H: 1e38, queue: url });
    await expect(failing).rejects.toThrow(/failed on the workers: .*too large against/);
    expect(await redis.keys('tfjs-nmf:survey-*:wait')).toEqual([]);
  });

  test('an abort withdraws the jobs', async () => {
    const controller = new AbortController();
    const onWarning = () => controller.abort(new Error('enough'));
    const options = { ...QUICK, seed: 2, queue: url, signal: controller.signal, onWarning };
    // The last test's worker may have been stopped amid a job, which then stays.
    const earlier = await redis.keys('tfjs-nmf:survey-*:*-*');
    await expect(surveyRanks(V, options)).rejects.toThrow('enough');
    const keys = await redis.keys('tfjs-nmf:survey-*:*-*');
    expect(keys.filter((key) => !earlier.includes(key) && !/stalled-check$/.test(key))).toEqual([]);
  });

  test.each([
    [':hunter3@', 'refused the user name or password'],
    ['', 'needs a password'],
  ])('the login %j is refused clearly', async (login, message) => {
    const run = cli(['worker', '--queue', `redis://${login}127.0.0.1:${port}`]);
    expect((await run.ended).code).toBe(1);
    expect(run.text()).toContain(message);
    expect(run.text()).not.toContain('hunter');
  });

  test('survey and worker outlive a server that restarts empty', async () => {
    worker = await startWorker();
    const onWarning = jest.fn();
    const options = { ...QUICK, seed: 3, tolerance: 0, maxIterations: 500 };
    const queued = surveyRanks(V, { ...options, queue: url, onWarning });
    await worker.waitFor(/Finished/);
    await server.stop();
    await new Promise((resolve) => setTimeout(resolve, 1000));
    await startRedis();
    expect(JSON.stringify(await queued)).toBe(JSON.stringify(await here.surveyRanks(V, options)));
    expect(onWarning).toHaveBeenCalledWith(expect.stringContaining('Lost the connection'));
    expect(worker.text()).not.toContain('hunter');
  });
});
