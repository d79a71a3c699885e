import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { usableCores, usableMemory, withMemory } from '../../src/util/machine.js';

const MiB = 2 ** 20;
const folder = mkdtempSync(join(tmpdir(), 'nmf-cgroups-'));
const os = process.getBuiltinModule('node:os');
beforeAll(() => {
  jest.spyOn(os, 'availableParallelism').mockReturnValue(64);
  jest.spyOn(os, 'freemem').mockReturnValue(8192 * MiB);
});
afterAll(() => {
  jest.restoreAllMocks();
  rmSync(folder, { recursive: true });
});

/** A reader of a file system that has these groups under /cg. */
function system(memberships: string, mounts: string[], groups: object, swapMiB = 0) {
  const root = mkdtempSync(join(folder, 'root-'));
  const files = {
    '../proc/self/cgroup': memberships,
    '../proc/self/mountinfo': ['22 1 8:1 / / rw - ext4 /dev/sda1 rw', ...mounts].join('\n'),
    '../proc/meminfo': `MemTotal:       ${16384 * 1024} kB\nSwapFree:  ${swapMiB * 1024} kB`,
    ...groups,
  };
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(root, 'cg', name)), { recursive: true });
    writeFileSync(join(root, 'cg', name), `${text}\n`);
  }
  return (path: string) => (existsSync(root + path) ? readFileSync(root + path, 'utf8') : '');
}
const V2 = '30 22 0:26 / /cg rw,nosuid shared:4 - cgroup2 cgroup2 rw,nsdelegate';
const v1 = (name: string, root = '/') =>
  `31 22 0:27 ${root} /cg/${name} ro - cgroup cgroup rw,${name}`;
const quota = (group: string, us: number) => ({
  [`${group}/cpu.cfs_quota_us`]: us,
  [`${group}/cpu.cfs_period_us`]: 100000,
});

test.each<[string, number, string, string[], object]>([
  ['no groups', 64, '', [], {}],
  ['no quota', 64, '0::/', [V2], { 'cpu.max': 'max 100000' }],
  ['a pod', 2, '0::/', [V2], { 'cpu.max': '200000 100000' }],
  ['a fraction', 2, '0::/', [V2], { 'cpu.max': '125000 50000' }],
  ['under a core', 1, '0::/', [V2], { 'cpu.max': '10000 100000' }],
  ['more than the host has', 64, '0::/', [V2], { 'cpu.max': '9900000 100000' }],
  ['nonsense', 64, '0::/', [V2], { 'cpu.max': '?' }],
  ['a tighter parent', 3, '0::/a/b:c/d', [V2], { 'a/cpu.max': '3 1', 'a/b:c/d/cpu.max': '8 1' }],
  [
    'a tighter child',
    4,
    '0::/a/b:c',
    [V2],
    { 'a/cpu.max': '8 1', 'a/b:c/cpu.max': '4 1', 'z/cpu.max': '1 1' },
  ],
  ['version 1, no quota', 64, '1:cpu:/', [v1('cpu')], quota('cpu', -1)],
  [
    'version 1, nested',
    5,
    '3:cpuset:/x\n2:cpu,cpuacct:/a/b\n0::/',
    [V2, v1('cpuset'), v1('cpu,cpuacct')],
    { ...quota('cpu,cpuacct/a', 500000), ...quota('cpu,cpuacct/a/b', -1) },
  ],
  [
    'a mount of its own group',
    2,
    '1:cpu:/docker/a b/job',
    [v1('cpu', '/docker/a\\040b')],
    { ...quota('cpu', 600000), ...quota('cpu/job', 200000) },
  ],
  ['a mount of another group', 64, '1:cpu:/mine', [v1('cpu', '/theirs')], quota('cpu', 200000)],
])('cores: %s', (_, cores, ...layout) => {
  expect(usableCores(system(...layout))).toBe(cores);
});

const NESTED = {
  'pod/memory.max': 1000 * MiB,
  'pod/memory.current': 900 * MiB,
  'pod/memory.stat': `anon 1\ninactive_file ${300 * MiB}\nactive_file ${100 * MiB}`,
  'pod/app/memory.max': 800 * MiB,
  'pod/app/memory.current': 100 * MiB,
};
const OLD = {
  'memory/memory.limit_in_bytes': '9223372036854771712',
  'memory/job/memory.limit_in_bytes': 600 * MiB,
  'memory/job/memory.usage_in_bytes': 300 * MiB,
  'memory/job/memory.stat': `inactive_file 0\ntotal_inactive_file ${200 * MiB}`,
};
const pod = (more = {}, swap = 0) => system('0::/pod/app', [V2], { ...NESTED, ...more }, swap);
const job = (more = {}, swap = 0) =>
  system('4:memory:/job/step', [v1('memory')], { ...OLD, ...more }, swap);
const unlimited = () => system('0::/', [V2], { 'memory.max': 'max', 'memory.current': 5 });

test('usable memory is what the tightest group leaves, with cached files counted as free', () => {
  expect(usableMemory(pod())).toBe(500 * MiB);
  expect(usableMemory(job({}, 4096))).toBe(500 * MiB);
  expect(usableMemory(pod({ 'pod/app/memory.current': 801 * MiB }))).toBe(0);
  expect(usableMemory(unlimited())).toBe(8192 * MiB);
});

test('it counts reclaimable slab as free, and keeps to memory.high and to unmounted groups', () => {
  const stat = `${NESTED['pod/memory.stat']}\nslab_reclaimable ${50 * MiB}\nslab_unreclaimable 9`;
  expect(usableMemory(pod({ 'pod/memory.stat': stat }))).toBe(550 * MiB);
  const throttled = pod({ 'pod/memory.high': 'max', 'pod/app/memory.high': 300 * MiB });
  expect(usableMemory(throttled)).toBe(200 * MiB);
  expect(withMemory({ what: '', bytes: 400 * MiB, advice: '' }, () => 'slow', throttled)).toBe(
    'slow',
  );
  const own = {
    'memory/memory.limit_in_bytes': '9223372036854771712',
    'memory/memory.usage_in_bytes': 100 * MiB,
    'memory/memory.stat': `hierarchical_memory_limit ${400 * MiB}`,
  };
  expect(usableMemory(system('4:memory:/pod/app', [v1('memory', '/pod/app')], own))).toBe(
    300 * MiB,
  );
});

describe('memory that cannot be had', () => {
  const ask = (mebibytes: number, read, allocate: () => unknown = () => 'given', released = 0) =>
    withMemory(
      { what: 'This fit', bytes: mebibytes * MiB, released, advice: 'Do less.' },
      allocate,
      read,
    );

  test('is refused before it is allocated', () => {
    const allocate = jest.fn();
    expect(() => ask(1536, pod(), allocate)).toThrow(
      'This fit needs 1.50 GiB of memory, but the memory limit of this container or job leaves 500 MiB. Do less.',
    );
    expect(() => ask(20000, unlimited(), allocate)).toThrow('this machine has 16.00 GiB');
    expect(allocate).not.toHaveBeenCalled();
    expect([ask(500, pod()), ask(12000, unlimited()), ask(1e6, () => '')]).toEqual([
      'given',
      'given',
      'given',
    ]);
    expect(ask(600, pod(), undefined, 100 * MiB)).toBe('given');
  });

  test('counts the swap that the groups allow', () => {
    expect([ask(900, pod({}, 400)), ask(900, job({}, 400))]).toEqual(['given', 'given']);
    expect(() => ask(900, pod({ 'pod/memory.swap.max': 0 }, 400))).toThrow('leaves 500 MiB');
    const both = {
      'memory/job/memory.memsw.limit_in_bytes': 700 * MiB,
      'memory/job/memory.memsw.usage_in_bytes': 300 * MiB,
    };
    expect(() => ask(900, job(both, 400))).toThrow('leaves 600 MiB');
  });

  test('gets our message when the allocation itself fails', () => {
    expect(() => ask(16, unlimited(), () => new ArrayBuffer(2 ** 52))).toThrow(
      'This fit needs 16 MiB of memory, which the system refused. Do less.',
    );
    expect(() => ask(16, unlimited(), () => JSON.parse('{'))).toThrow('JSON');
  });
});
