import { Redis } from 'ioredis';
import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { Payload } from '../../../src/node/queue/payload.js';
import { describeIf, findProgram } from '../../support/environment.js';
import { toSparse } from '../../support/problems.js';
import { closedPort, workspace } from '../../support/processes.js';
import { plant } from '../../survey/planted.js';

const { factorize, SparseMatrix } = require('../../../dist/cjs/index.js');
const { withQueue } = require('../../../dist/cjs/node/index.js');
const { storeMatrix } = require('../../../dist/cjs/node/disk/store-matrix.js');

const REDIS = findProgram('redis-server');
const { cli, start, path } = workspace();
const { V } = plant(150, 100, 3, 0, 1);
const OPTIONS = { rank: 5, maxIterations: 4, tolerance: 0, threads: 1, onWarning() {} };

async function fit(matrix, options = {}) {
  const { W, H, history, dispose } = await factorize(matrix, { ...OPTIONS, ...options });
  const result = { W: W.arraySync(), H: H.arraySync(), history };
  dispose();
  return result;
}

describeIf(REDIS, 'redis-server')('a fit on a queue', () => {
  let port: number, queue: string, redis: Redis, matrix;
  const urlOf = (at: number) => `redis://:hunter2@127.0.0.1:${at}`;
  const queued = (options = {}, data = matrix) =>
    withQueue(data, { queue, onWarning() {} }, (spread) => fit(spread, options));

  async function startWorker(url = queue) {
    const worker = cli(['worker', '--workers', '1', '--queue', url]);
    await worker.waitFor(/Waiting for fits/);
    return worker;
  }

  /** All but BullMQ's own few keys, once the last job has been acknowledged. */
  async function leftOver() {
    await sleep(200);
    const keys = await redis.keys('*');
    return keys.filter((key) => !/:(meta|events|id|marker|stalled-check|stalled)$/.test(key));
  }

  beforeAll(async () => {
    port = await closedPort();
    queue = urlOf(port);
    const settings = ['--bind', '127.0.0.1', '--port', `${port}`, '--save', ''];
    settings.push('--requirepass', 'hunter2', '--proto-max-bulk-len', '1mb');
    await start(REDIS!, settings).waitFor(/Ready to accept/);
    redis = new Redis(queue).on('error', () => {});
    const { shape, pointers, indices, values } = toSparse(V);
    const sparse = new SparseMatrix(shape, pointers, indices, values);
    matrix = await storeMatrix(sparse, { blockEntries: 500 });
  });
  afterAll(() => (redis.disconnect(), matrix.close()));

  test('bytes past the limit on a value come back whole, or not at all', async () => {
    const payload = new Payload(redis, 'hash', 60, 'x');
    const bytes = Buffer.alloc(5_000_001, 'abcdefg');
    await payload.put(bytes);
    expect(bytes.equals((await payload.get())!)).toBe(true);
    await redis.hset('hash', 'x:3', Buffer.alloc(2 ** 19));
    await expect(payload.get()).rejects.toThrow('checksum, and was dropped. Run this again.');
    await payload.put(bytes);
    await redis.hdel('hash', 'x:9');
    expect(await payload.get()).toBeUndefined();
    expect(await payload.exists()).toBe(false);
    await redis.del('hash');
  });

  test('with no worker it says so, and an abort ends it here', async () => {
    const controller = new AbortController();
    const { signal } = controller;
    const onWarning = jest.fn(() => controller.abort());
    const result = await withQueue(matrix, { queue, signal, onWarning }, (spread) => fit(spread));
    expect(onWarning).toHaveBeenCalledWith(expect.stringMatching(/No worker .* The fit waits/));
    expect(result).toEqual(await fit(matrix));
    expect(await leftOver()).toEqual([]);
  });

  test('locks outlast a slow transfer, and a late worker redoes the blocks of a killed one', async () => {
    // The way to Redis, on which any connection that asks for such data gets no more answers.
    const sockets = [];
    const proxy = createServer((client) => {
      const server = connect(port, '127.0.0.1');
      sockets.push(...[client, server].map((socket) => socket.on('error', () => {})));
      client.pipe(server).pipe(client);
      client.on('data', (data) => data.includes('shared-4') && server.unpipe(client));
    }).listen(0, '127.0.0.1');
    await once(proxy, 'listening');
    try {
      const victim = await startWorker(urlOf(proxy.address().port));
      const result = queued();
      let lock: string;
      while (!([lock] = await redis.keys('*:blocks-*-4-?:lock'))[0]) await sleep(20);
      await sleep(2000);
      // Its time to live only falls, unless it is renewed.
      for (let last = Infinity, now; (now = await redis.pttl(lock)) <= last; last = now) {
        expect(now).toBeGreaterThan(0);
        await sleep(50);
      }
      await victim.stop();
      // Spares the wait for the locks to lapse.
      await redis.del(await redis.keys('*:lock'));
      const late = await startWorker();
      expect(await result).toEqual(await fit(matrix));
      expect(await leftOver()).toEqual([]);
      expect(late.text()).toContain('Joined the fit of a 150×100 matrix');
      expect(late.text() + victim.text()).not.toContain('hunter');
    } finally {
      proxy.close();
      for (const socket of sockets) socket.destroy();
    }
  });

  describe('with two workers', () => {
    beforeAll(() => startWorker());

    test.each([
      { solver: 'mu', restarts: 2 },
      { solver: 'dna', l1H: 0.1 },
      { init: 'nndsvd' },
      { loss: 'frobenius' },
    ])('%j gives the local bits, and leaves nothing', async (options) => {
      expect(matrix.blocks[0].length).toBeGreaterThan(2);
      expect(await queued(options)).toEqual(await fit(matrix, options));
      expect(await leftOver()).toEqual([]);
    });

    test('`fit --queue` writes the local files, and the variable alone uses no queue', async () => {
      const entries = V.flatMap((row, n) => row.map((v, t) => `${n + 1} ${t + 1} ${v}`));
      const header = ['%%MatrixMarket matrix coordinate real general', '150 100 15000'];
      writeFileSync(path('V.mtx'), [...header, ...entries, ''].join('\n'));
      const flags = ['fit', 'V.mtx', '--rank', '3', '--max-iterations', '5', '-o'];
      const runs = [
        cli([...flags, 'queued', '--queue'], { TFJS_NMF_QUEUE: queue }),
        cli([...flags, 'local', '--blocks', 'kept'], { TFJS_NMF_QUEUE: urlOf(await closedPort()) }),
      ];
      await redis.config('RESETSTAT');
      for (const run of runs) expect(await run.ended).toMatchObject({ code: 0 });
      expect(await redis.info('commandstats')).toContain('cmdstat_rpush');
      const read = (out) =>
        ['W', 'H'].map((name) => readFileSync(path(`${out}/${name}.csv`), 'utf8'));
      expect(read('queued')).toEqual(read('local'));
      expect(runs[0].text() + readFileSync(path('queued/report.html'))).not.toContain('hunter');
      expect(await leftOver()).toEqual([]);
    });

    test('what the server loses is sent again', async () => {
      const onIteration = ({ iteration }) => iteration === 2 && redis.flushall();
      expect(await queued({ onIteration })).toEqual(await fit(matrix));
    });

    test('a block that points outside the matrix never reaches the kernels', async () => {
      const read = async (axis, index, into) => {
        await matrix.read(axis, index, into);
        into[matrix.blocks[axis][index].indices + 1] = 255;
      };
      await expect(queued({}, { ...matrix, read })).rejects.toThrow(/on the workers: .* outside/);
      expect(await leftOver()).toEqual([]);
    });

    test.each([
      [{ first: 160 }, /on the workers: .* lies outside the matrix/],
      [{ valueSize: 0 }, /on the workers: .* values of 0/],
    ])('nor does one with %j', async (change, message) => {
      const [[first, ...rest], columns] = matrix.blocks;
      const blocks = [[{ ...first, ...change }, ...rest], columns];
      await expect(queued({}, { ...matrix, blocks })).rejects.toThrow(message);
    });
  });

  test('a matrix in memory, a bad URL and an unknown option are refused', async () => {
    await expect(queued({}, V)).rejects.toThrow('needs a matrix on disk');
    await expect(withQueue(matrix, { queue: 'hunter2' }, fit)).rejects.toThrow(/^(?!.*hunter)/);
    await expect(withQueue(matrix, { queue, rank: 2 }, fit)).rejects.toThrow('rank');
  });
});
