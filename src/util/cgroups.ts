// Linux limits a container through its control group and every group above it. Node 20 reports the
// host's cores whatever the quota, and knows the memory limit of the innermost group only.

/** Gives the text of a file, or '' if it cannot be read. */
export type Read = (path: string) => string;

interface Group {
  folder: string;
  version: 1 | 2;
}

/** The fields of memory.stat that count what the kernel can take back. */
const CACHES = {
  1: ['total_inactive_file', 'total_active_file'],
  2: ['inactive_file', 'active_file', 'slab_reclaimable'],
};

/** How many cores' worth of time the tightest quota allows; Infinity if there is none. */
export function cpuQuota(read: Read): number {
  const quotas = findGroups(read, 'cpu').map(({ folder, version }) => {
    const [quota, period] =
      version === 2
        ? read(`${folder}/cpu.max`).split(' ')
        : ['quota', 'period'].map((name) => read(`${folder}/cpu.cfs_${name}_us`));
    const cores = parseFloat(quota) / parseFloat(period);
    return cores > 0 ? cores : Infinity;
  });
  return Math.min(...quotas);
}

/**
 * The bytes left under the tightest limit, without and with up to `freeSwap` bytes of swap. Past
 * `memory.high` a group is slowed to a crawl and not killed, so only `memory` keeps to that.
 */
export function memoryRoom(read: Read, freeSwap: number): { memory: number; withSwap: number } {
  let [memory, high, swap, both] = [Infinity, Infinity, freeSwap, Infinity];
  for (const { folder, version } of findGroups(read, 'memory')) {
    const stat = read(`${folder}/memory.stat`);
    // Usage counts the caches of files and of their names, which the kernel drops before it kills.
    const cache = CACHES[version].reduce((total, name) => total + field(stat, name), 0);
    const limit = (name: string) => parseFloat(read(`${folder}/memory.${name}`));
    const left = (most: number, used: string, spare = cache) => {
      const bytes = most - Math.max(Number(read(`${folder}/memory.${used}`)) - spare, 0);
      return Number.isNaN(bytes) ? Infinity : Math.max(bytes, 0);
    };
    // Version 1 also tells the limits of the groups above, which a container does not mount.
    const leftOfOld = (prefix: string, inherited: string) =>
      Math.min(
        ...[
          limit(`${prefix}limit_in_bytes`),
          field(stat, `hierarchical_${inherited}_limit`) || NaN,
        ].map((most) => left(most, `${prefix}usage_in_bytes`)),
      );
    // Version 2 limits swap alone, and version 1 the sum of memory and swap.
    if (version === 2) {
      memory = Math.min(memory, left(limit('max'), 'current'));
      high = Math.min(high, left(limit('high'), 'current'));
      swap = Math.min(swap, left(limit('swap.max'), 'swap.current', 0));
    } else {
      memory = Math.min(memory, leftOfOld('', 'memory'));
      both = Math.min(both, leftOfOld('memsw.', 'memsw'));
    }
  }
  return { memory: Math.min(memory, high), withSwap: Math.min(memory + swap, both) };
}

/** The number after `name` in a file such as memory.stat or /proc/meminfo; 0 if there is none. */
export function field(text: string, name: string): number {
  return Number(new RegExp(`^${name}:? +(\\d+)`, 'm').exec(text)?.[1] ?? 0);
}

/** This process's group and those above it, as far up as they are mounted. */
function findGroups(read: Read, controller: string): Group[] {
  const lists = (text = '') => text.split(',').includes(controller);
  const memberships = [...read('/proc/self/cgroup').matchAll(/^\d+:([^:\n]*):(.*)$/gm)];
  // Where both versions are mounted, a controller belongs to version 1 if that lists it.
  const old = memberships.find(([, controllers]) => lists(controllers));
  const path = (old ?? memberships.find(([, controllers]) => controllers === ''))?.[2];
  if (path === undefined) return [];

  const version = old ? 1 : 2;
  const mounts = read('/proc/self/mountinfo').matchAll(
    /^(?:\S+ ){3}(\S+) (\S+) .* - (cgroup2?) \S* (\S+)$/gm,
  );
  return [...mounts]
    .filter(([, , , type, options]) =>
      old ? type === 'cgroup' && lists(options) : type === 'cgroup2',
    )
    .flatMap(([, root, point]) => {
      // A container's mount starts at its own group, while the path may still start at the host's.
      const [top, own] = [decode(root), path].map((it) => it.split('/').filter(Boolean));
      if (top.some((name, k) => name !== own[k]) && own.length > 0) return [];
      const folders = [decode(point)];
      for (const name of own.slice(top.length)) folders.push(`${folders.at(-1)}/${name}`);
      return folders.map((folder): Group => ({ folder, version }));
    });
}

/** The list of mounts has octal escapes for spaces and backslashes. */
const decode = (path: string) =>
  path.replace(/\\([0-7]{3})/g, (_, code) => String.fromCharCode(parseInt(code, 8)));
