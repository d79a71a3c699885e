import type { Redis } from 'ioredis';
import { packageVersion } from '../installation.js';
import { safeMessage, type Address } from './address.js';

const CONNECT_MS = 10_000;
export const RECONNECT_MS = 1000;
/** Raised when jobs or outputs change their form or meaning, so that builds do not mix. */
const REVISION = 4;
/** Every key starts with this. */
export const PREFIX = 'tfjs-nmf';

/** Versions may differ in their results, so each has queues of its own. */
export const queueVersion = () => `${packageVersion()}+r${REVISION}`;

export interface Connection {
  redis: Redis;
  bullmq: typeof import('bullmq');
  address: Address;
}

async function loadPeers() {
  try {
    return await Promise.all([import('bullmq'), import('ioredis')]);
  } catch (error) {
    if (!/MODULE_NOT_FOUND/.test((error as NodeJS.ErrnoException).code ?? '')) throw error;
    throw new Error('A queue needs two more packages. Run: npm install bullmq ioredis');
  }
}

/** Connects, or throws at the first failure. A connection lost later is retried without end. */
export async function connect(address: Address): Promise<Connection> {
  const [bullmq, { Redis }] = await loadPeers();
  let connected = false;
  const redis = new Redis({
    ...address.options,
    lazyConnect: true,
    maxRetriesPerRequest: null,
    keepAlive: 30_000,
    disconnectTimeout: 100,
    retryStrategy: () => (connected ? RECONNECT_MS : null),
  });
  try {
    await new Promise((resolve, reject) => {
      setTimeout(reject, CONNECT_MS, new Error(`no answer in ${CONNECT_MS / 1000} s`)).unref();
      // The listener stays, as ioredis prints the errors that nobody listens for.
      redis.on('error', reject);
      // A cluster refuses this request, as it would BullMQ's: the keys are in two slots.
      const probe = () => redis.exists(`${PREFIX}:a`, `${PREFIX}:b`);
      redis.connect().then(probe).then(resolve, reject);
    });
  } catch (error) {
    redis.disconnect();
    throw new Error(describeFailure(safeMessage(error, address), address));
  }
  connected = true;
  return { redis, bullmq, address };
}

function describeFailure(reason: string, { label }: Address): string {
  if (reason.includes('NOAUTH')) {
    return `Redis at ${label} needs a password. Give it in the URL: redis://:password@host.`;
  }
  if (reason.includes('WRONGPASS')) return `Redis at ${label} refused the user name or password.`;
  if (/^(CROSSSLOT|CLUSTERDOWN|MOVED)\b/.test(reason)) {
    return `${label} is part of a Redis Cluster. A queue needs a single server outside one.`;
  }
  if (/^(ERR|NOPERM|DENIED)\b/.test(reason)) return `Redis at ${label} refused: ${reason}`;
  return (
    `Cannot reach Redis at ${label} (${reason.replace(/\.$/, '')}). ` +
    'Check the address, and that the server is running.'
  );
}
