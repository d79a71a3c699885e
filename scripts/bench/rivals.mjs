// Runs the Python rivals from the start that our fits get.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { runJob } from './common.mjs';

const ENV = {
  // These two pin OpenBLAS to slow kernels on some machines.
  OPENBLAS_CORETYPE: undefined,
  OPENBLAS_L2_SIZE: undefined,
  // By default glibc hands NumPy's temporaries back to the system in every iteration, which
  // more than doubles a rival's time where page faults are slow.
  MALLOC_MMAP_MAX_: '0',
  MALLOC_TRIM_THRESHOLD_: '8000000000',
  PYTHONDONTWRITEBYTECODE: '1',
};

export function findPython(named) {
  const found = (named ? [named] : ['python3', '/usr/bin/python3']).find(
    (command) => spawnSync(command, ['-c', 'import sklearn']).status === 0,
  );
  if (!found) console.log('scikit-learn was not found; name its interpreter with --python.');
  return found;
}

/** Calls `work` with the folder of `job`'s start, and a function that runs a rival's script on it. */
export function withStart(python, job, work) {
  const folder = mkdtempSync(join(tmpdir(), 'tfjs-nmf-'));
  try {
    const form = runJob(process.execPath, 'write-start.mjs', { ...job, folder });
    const rival = (script, settings) =>
      runJob(python, script, { ...form, folder, ...settings }, ENV);
    return work(folder, python && rival, form);
  } finally {
    rmSync(folder, { recursive: true });
  }
}
