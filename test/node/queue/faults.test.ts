import { Redis } from 'ioredis';
import { writeFileSync } from 'node:fs';
import { describeIf, findProgram } from '../../support/environment.js';
import { CLI, closedPort, workspace } from '../../support/processes.js';

const { factorize, SparseMatrix } = require('../../../dist/cjs/index.js');
const { surveyRanks, withQueue } = require('../../../dist/cjs/node/index.js');
const { storeMatrix } = require('../../../dist/cjs/node/disk/store-matrix.js');

const REDIS = findProgram('redis-server');
const { start, path } = workspace();
const OPTIONS = { rank: 2, maxIterations: 3, tolerance: 0, threads: 1, onWarning() {} };

async function fit(matrix, options = {}) {
  const { W, H, dispose } = await factorize(matrix, { ...OPTIONS, ...options });
  const result = [W.arraySync(), H.arraySync()];
  dispose();
  return result;
}

const fitOn = (queue: string, matrix) => withQueue(matrix, { queue, onWarning() {} }, fit);

describeIf(REDIS, 'redis-server')('a queue in trouble', () => {
  const closers: (() => unknown)[] = [];
  let matrix;

  async function store(rows: number, columns: number, blockEntries: number) {
    const pointers = new Int32Array(columns + 1).map((_, column) => column * rows);
    const indices = new Int32Array(rows * columns).map((_, k) => k % rows);
    const values = new Float32Array(rows * columns).map((_, k) => 0.5 + (k % 7));
    const sparse = new SparseMatrix([rows, columns], pointers, indices, values);
    const stored = await storeMatrix(sparse, { blockEntries });
    closers.push(() => stored.close());
    return stored;
  }

  /** A server for one test alone, so that the tests can wait at the same time. */
  async function startRedis(...settings: string[]) {
    const port = await closedPort();
    const args = ['--bind', '127.0.0.1', '--port', `${port}`, '--save', '', ...settings];
    await start(REDIS!, args).waitFor(/Ready to accept/);
    const queue = `redis://127.0.0.1:${port}`;
    const redis = new Redis(queue).on('error', () => {});
    closers.push(() => redis.disconnect());
    return { queue, redis };
  }

  const spawnWorker = (queue: string, env = {}, ...nodeFlags: string[]) =>
    start(process.execPath, [...nodeFlags, CLI, 'worker', '--workers', '1', '--queue', queue], env);

  async function startWorker(queue: string, env = {}) {
    const worker = spawnWorker(queue, env);
    await worker.waitFor(/Waiting for fits/);
    return worker;
  }

  beforeAll(async () => void (matrix = await store(100, 70, 500)));
  afterAll(() => Promise.all(closers.map((close) => close())));

  test.concurrent('a block that kills its workers stops the fit after three', async () => {
    const { queue, redis } = await startRedis();
    writeFileSync(
      path('crash.cjs'),
      `const { Socket } = require('node:net');
      const { write } = Socket.prototype;
      Socket.prototype.write = function (data, ...rest) {
        if (data.includes('block-0-H-1')) process.kill(process.pid, 'SIGKILL');
        return write.call(this, data, ...rest);
      };`,
    );
    const ended = fitOn(queue, matrix).catch((error) => error);
    for (let deaths = 0; deaths < 3; deaths++) {
      const worker = spawnWorker(queue, {}, '-r', './crash.cjs');
      expect(await Promise.race([worker.ended, ended])).toMatchObject({ code: null });
      // Spares the wait for the locks to lapse, and for BullMQ to look twice.
      const [active] = await redis.keys('*:active');
      await redis.sadd(active.replace(/active$/, 'stalled'), await redis.lrange(active, 0, -1));
      await redis.del([...(await redis.keys('*:lock')), ...(await redis.keys('*:stalled-check'))]);
    }
    const survivor = spawnWorker(queue, {}, '-r', './crash.cjs');
    expect((await ended).message).toMatch(/\(block \d of H\) failed 3 times: Its worker died/);
    expect((await survivor.stop('SIGTERM')).code).toBe(143);
  });

  test.concurrent('a fit that Redis keeps evicting stops, and says so', async () => {
    const { queue, redis } = await startRedis();
    // One block of 24 MB, which the server can never hold whole.
    const large = await store(2000, 2000, 2 ** 22);
    await startWorker(queue);
    const used = Number(/used_memory:(\d+)/.exec(await redis.info('memory'))![1]);
    // BullMQ warns of the policy.
    const warn = jest.spyOn(console, 'warn').mockImplementation(() => {});
    closers.push(() => warn.mockRestore());
    const evicting = withQueue(large, { queue }, async (V) => {
      await redis.config('SET', 'maxmemory-policy', 'volatile-lru');
      await redis.config('SET', 'maxmemory', used + 16e6);
      return fit(V);
    });
    await expect(evicting).rejects.toThrow(/failed 3 times: Redis lost it .*noeviction/);
    expect(await redis.info('stats')).toMatch(/evicted_keys:[1-9]/);
  });

  test.concurrent('a survey whose jobs keep vanishing stops by the same rule', async () => {
    const { queue, redis } = await startRedis();
    const timer = setInterval(() => redis.flushall(), 100);
    const V = [
      [1, 2, 3],
      [4, 5, 6],
      [7, 8, 8],
    ];
    const survey = surveyRanks(V, { ranks: [1], queue, onWarning() {} });
    await expect(survey.finally(() => clearInterval(timer))).rejects.toThrow(
      /\(rank 1, .*\) failed 3 times: Redis lost it/,
    );
  });

  test.concurrent("a worker's error is tried three times, and quoted", async () => {
    const { queue } = await startRedis();
    const worker = await startWorker(queue, { TMPDIR: path('absent') });
    const { message } = await fitOn(queue, matrix).catch((error) => error);
    expect(message).toMatch(/failed 3 times: .*absent/);
    await worker.stop('SIGTERM');
    const [title] = /block \d of [WH]/.exec(message)!;
    expect(worker.text().match(new RegExp(`Failed ${title}`, 'g'))).toHaveLength(3);
  });

  test.concurrent('a pause sends no block again', async () => {
    const { queue } = await startRedis();
    const first = await startWorker(queue);
    const read = jest.fn(matrix.read);
    const onIteration = async ({ iteration }) => {
      if (iteration === OPTIONS.maxIterations) expect(read).not.toHaveBeenCalled();
      if (iteration !== 1) return;
      expect(read).toHaveBeenCalled();
      read.mockClear();
      await first.stop('SIGTERM');
    };
    const onWarning = jest.fn(() => spawnWorker(queue));
    const result = await withQueue({ ...matrix, read }, { queue, onWarning }, (V) =>
      fit(V, { onIteration }),
    );
    expect(onWarning).toHaveBeenCalledWith(expect.stringContaining('No worker'));
    expect(result).toEqual(await fit(matrix));
  });

  test.concurrent('a worker on another database does not count', async () => {
    const { queue } = await startRedis();
    await startWorker(`${queue}/1`);
    const controller = new AbortController();
    const onWarning = jest.fn(() => controller.abort());
    await withQueue(matrix, { queue: `${queue}/2`, signal: controller.signal, onWarning }, fit);
    expect(onWarning).toHaveBeenCalledWith(expect.stringMatching(/^No worker .*\/2\. The fit/));
  });

  test.concurrent('a cluster is refused, with or without its slots', async () => {
    const bus = `${await closedPort()}`;
    const { queue, redis } = await startRedis('--cluster-enabled', 'yes', '--cluster-port', bus);
    const refusal = 'is part of a Redis Cluster';
    await expect(fitOn(queue, matrix)).rejects.toThrow(refusal);
    await redis.call('CLUSTER', 'ADDSLOTSRANGE', 0, 16383);
    await expect(fitOn(queue, matrix)).rejects.toThrow(refusal);
    const { code, stderr } = await spawnWorker(queue).ended;
    expect([code, stderr]).toEqual([1, expect.stringContaining(refusal)]);
  });
});
