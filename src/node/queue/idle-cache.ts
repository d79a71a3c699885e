interface Entry<Value> {
  value: Promise<Value>;
  users: number;
  timer?: NodeJS.Timeout;
}

/** Opens each value once for all of a worker's jobs, and keeps it until long unused. */
export class IdleCache<Value> {
  private readonly entries = new Map<string, Entry<Value>>();

  constructor(
    private readonly idleMs: number,
    private readonly close: (value: Value) => unknown = () => {},
  ) {}

  async use<T>(id: string, open: () => Promise<Value>, work: (value: Value) => Promise<T>) {
    const entry: Entry<Value> = this.entries.get(id) ?? { value: open(), users: 0 };
    const forget = () => {
      if (this.entries.get(id) !== entry) return;
      this.entries.delete(id);
      entry.value.then(this.close).catch(() => {});
    };
    this.entries.set(id, entry);
    entry.value.catch(forget);
    entry.users++;
    clearTimeout(entry.timer);
    try {
      return await work(await entry.value);
    } finally {
      if (--entry.users === 0) entry.timer = setTimeout(forget, this.idleMs).unref();
    }
  }
}
