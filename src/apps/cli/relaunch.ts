import { spawn } from 'node:child_process';
import { NO_GUARD_PAGES } from '../../util/address-space.js';
import { lacksRoomForWasm } from '../../util/machine.js';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/** Under a limit on virtual memory, runs the command anew with the flag that only a new Node takes. */
export function relaunchIfLimited(): boolean {
  if (!lacksRoomForWasm() || !process.allowedNodeEnvironmentFlags.has(NO_GUARD_PAGES)) return false;
  const NODE_OPTIONS = `${process.env.NODE_OPTIONS ?? ''} ${NO_GUARD_PAGES}`;
  const child = spawn(process.execPath, [...process.execArgv, ...process.argv.slice(1)], {
    stdio: ['inherit', 'inherit', 'inherit', 'ipc'],
    // The GNU C library reserves 64 MiB for each arena, and by default gives each thread one.
    env: { MALLOC_ARENA_MAX: '2', ...process.env, NODE_OPTIONS, TFJS_NMF_RELAUNCHED: '1' },
  });
  for (const signal of SIGNALS) process.on(signal, () => child.kill(signal));
  child.on('exit', (code, signal) => {
    if (!signal) process.exit(code);
    process.removeAllListeners(signal).kill(process.pid, signal);
  });
  return true;
}

/** A relaunched command does not outlive the process that the user killed. */
export function followLauncher(): void {
  if (!process.env.TFJS_NMF_RELAUNCHED) return;
  process.on('disconnect', () => process.exit(1));
  process.channel?.unref();
}
