// Watches the server and its workers for a survey or fit.
import type { Queue } from 'bullmq';
import { diagnose, type Warn } from '../../util/warn.js';
import { safeMessage } from './address.js';
import { queueVersion, type Connection } from './connect.js';

const CHECK_MS = 100;
/** How long a survey or fit waits for a server that has gone away or fallen silent. */
const TIMEOUT_MS = 30_000;

export interface Caller {
  task: 'survey' | 'fit';
  queueName: string;
  warn: Warn;
  signal?: AbortSignal;
}

export type Guard = <T>(call: Promise<T>) => Promise<T>;

/**
 * While the server is away, ioredis holds calls back for ever. A guarded call ends at an abort or
 * at the timeout, and its error names the server and cannot hold the password.
 */
export function guardCalls({ redis, address }: Connection, { signal, warn }: Caller): Guard {
  const { label } = address;
  const traffic = () =>
    redis.status === 'ready' ? redis.stream.bytesRead + redis.stream.bytesWritten : NaN;
  return <T>(call: Promise<T>) => {
    let timer: NodeJS.Timeout;
    return new Promise<T>((resolve, reject) => {
      let [seen, silence, warned] = [traffic(), 0, false];
      const check = async () => {
        signal?.throwIfAborted();
        const now = traffic();
        silence = now === seen || Number.isNaN(now) ? silence + CHECK_MS : 0;
        seen = now;
        if (silence >= TIMEOUT_MS) {
          throw new Error(
            `Redis at ${label} has not answered for ${TIMEOUT_MS / 1000} s. Run this again ` +
              'when it is back; a survey reuses the fits that it still holds.',
          );
        }
        if (warned || !Number.isNaN(now)) return;
        warned = true;
        const text = `Lost the connection to ${label}; trying again.`;
        warn(diagnose('connection-lost', { server: label }, text));
      };
      timer = setInterval(() => check().catch(reject), CHECK_MS);
      call.then(resolve, (error) => {
        reject(new Error(`Redis at ${label} refused a request: ${safeMessage(error, address)}`));
      });
      signal?.throwIfAborted();
    }).finally(() => clearInterval(timer));
  };
}

/** Gives a check that warns whenever the queue is newly found without workers. */
export function watchWorkers(queue: Queue, { address }: Connection, { task, warn }: Caller) {
  let hadWorkers = true;
  return async () => {
    // Some hosted servers forbid listing their clients. Others list those of every database.
    const workers: { db?: string }[] = await queue.getWorkers().catch(() => [{}]);
    const hasWorkers = workers.some(({ db }) => !db || Number(db) === address.options.db);
    if (hadWorkers && !hasWorkers) {
      const text =
        `No worker of tfjs-nmf ${queueVersion()} is connected to ${address.label}. The ${task} ` +
        'waits until you start one with `tfjs-nmf worker --queue URL`.';
      warn(diagnose('no-workers', { server: address.label }, text));
    }
    hadWorkers = hasWorkers;
  };
}
