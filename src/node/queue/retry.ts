// The one rule for retries. BullMQ retries nothing, and Redis, which may lose it, keeps no count.
const MAX_ATTEMPTS = 3;

export interface Failure {
  reason: string;
  /** Every attempt would end the same way. */
  isFinal?: boolean;
}

export const WORKER_DIED: Failure = {
  reason: 'Its worker died or was cut off. Check whether the workers run out of memory.',
};
export const DATA_LOST: Failure = {
  reason: 'Redis lost it or its data. Give Redis more memory, and `maxmemory-policy noeviction`.',
};

/** Throws if a job whose attempts have ended in these failures is not to have another. */
export function checkRetry(title: string, failures: Failure[]): void {
  const final = failures.find(({ isFinal }) => isFinal);
  if (final) throw new Error(`A job (${title}) failed on the workers: ${final.reason}`);
  if (failures.length < MAX_ATTEMPTS) return;
  const reasons = [...new Set(failures.map(({ reason }) => reason))].join(' Also: ');
  throw new Error(`A job (${title}) failed ${failures.length} times: ${reasons}`);
}
