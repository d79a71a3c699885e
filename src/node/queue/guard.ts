import type { Queue } from 'bullmq';
import { diagnose, type Warn } from '../../util/warn.js';
import type { Redis } from 'ioredis';
import type { Batch } from '../../survey/run.js';
import { safeMessage, type Address } from './address.js';

const CHECK_MS = 100;
/** How long a survey or fit waits for a server that has gone away or fallen silent. */
const TIMEOUT_MS = 30_000;

export type Guard = <T>(call: Promise<T>) => Promise<T>;

/**
 * While the server is away, ioredis holds calls back for ever. A guarded call ends at an abort or
 * at the timeout, and its error names the server and cannot hold the password.
 */
export function guardCalls(
  redis: Redis,
  address: Address,
  { signal, warn }: Pick<Batch, 'signal' | 'warn'>,
): Guard {
  const { label } = address;
  const traffic = () =>
    redis.status === 'ready' ? redis.stream.bytesRead + redis.stream.bytesWritten : NaN;
  return (call) =>
    new Promise((resolve, reject) => {
      let [seen, silence, warned] = [traffic(), 0, false];
      const check = () => {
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
        if (Number.isNaN(now) && !warned) {
          warned = true;
          warn(
            diagnose(
              'connection-lost',
              { server: label },
              `Lost the connection to ${label}; trying again.`,
            ),
          );
        }
      };
      const timer = setInterval(() => {
        try {
          check();
        } catch (error) {
          clearInterval(timer);
          reject(error);
        }
      }, CHECK_MS);
      call
        .finally(() => clearInterval(timer))
        .then(resolve, (error) => {
          reject(new Error(`Redis at ${label} refused a request: ${safeMessage(error, address)}`));
        });
    });
}

/** Gives a check that warns whenever the queue is newly found without workers. */
export function watchWorkers(
  queue: Pick<Queue, 'getWorkersCount'>,
  { address, version, warn, task }: { address: Address; version: string; warn: Warn; task: string },
): () => Promise<void> {
  let hadWorkers = true;
  return async () => {
    // Some hosted servers forbid listing their clients.
    const hasWorkers = (await queue.getWorkersCount().catch(() => 1)) > 0;
    if (hadWorkers && !hasWorkers) {
      const text =
        `No worker of tfjs-nmf ${version} is connected to ${address.label}. The ${task} waits ` +
        'until you start one with `tfjs-nmf worker --queue URL`.';
      warn(diagnose('no-workers', { server: address.label }, text));
    }
    hadWorkers = hasWorkers;
  };
}
