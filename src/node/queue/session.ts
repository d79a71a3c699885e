import type { Redis } from 'ioredis';
import { PREFIX } from './connect.js';
import { Payload } from './payload.js';
import type { Failure } from './retry.js';

/** How long the keys of a killed survey or fit stay. A living one renews them. */
const LIFETIME_S = 600;

/** Without a failure, the job's output is stored. */
type Reply = { id: string; failure?: Failure };

export type Session = ReturnType<typeof sessionOf>;

/** The keys that end with a survey or fit: a hash of payloads, and a list of replies. */
export function sessionOf(redis: Redis, id: string) {
  const key = `${PREFIX}:session:${id}`;
  const replies = `${key}:replies`;
  const close = () => redis.unlink(key, replies);
  return {
    id,
    close,
    payload: (name: string) => new Payload(redis, key, LIFETIME_S, name),
    keepOpen: () => Promise.all([redis.hset(key, 'open', 1), redis.expire(key, LIFETIME_S)]),

    async reply(reply: Reply): Promise<void> {
      const [, , isOpen] = await Promise.all([
        redis.rpush(replies, JSON.stringify(reply)),
        redis.expire(replies, LIFETIME_S),
        // Asked last: a session that is still open will take the reply with it when it closes.
        redis.hexists(key, 'open'),
      ]);
      if (!isOpen) await close();
    },

    /** The wait is a second, the least that Redis 5 allows. */
    async nextReply(mayWait: boolean): Promise<Reply | null> {
      const text = mayWait ? (await redis.blpop(replies, 1))?.[1] : await redis.lpop(replies);
      return text ? JSON.parse(text) : null;
    },
  };
}
