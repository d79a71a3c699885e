import { keepSmallFitsOnCpu } from '../engines/small-fits.js';
import { generateCounts } from '../matrix/generate.js';
import type { HostMatrix } from '../matrix/types.js';
import { factorize } from './factorize.js';

/** Against the largest entry. Rounding alone gives about 1e-5. */
const TOLERANCE = 2e-3;

/**
 * Fits a small dense and a small sparse matrix on the current backend's GPU and on the CPU, and
 * rejects unless they agree in time. It leaves the backend running fits of every size.
 *
 * Only another process can outlive a driver that crashes, or that stalls without returning.
 */
export async function trialFit(seconds = 30): Promise<void> {
  let timer: ReturnType<typeof setTimeout> | undefined;
  const late = new Promise<never>((_, reject) => {
    timer = setTimeout(
      () => reject(new Error(`its trial gave no answer in ${seconds} s`)),
      1000 * seconds,
    );
  });
  await Promise.race([compareWithCpu(), late]).finally(() => clearTimeout(timer));
}

async function compareWithCpu(): Promise<void> {
  for (const density of [1, 0.3]) {
    const V = generateCounts([48, 40], density);
    keepSmallFitsOnCpu(true);
    const expected = await fit(V).finally(() => keepSmallFitsOnCpu(false));
    const actual = await fit(V).catch((cause: Error) => {
      throw new Error(`its trial failed: ${cause.message}`, { cause });
    });
    for (const key of ['cost', 'W', 'H'] as const) {
      const errors = expected[key].map((value, k) => Math.abs(actual[key][k] - value));
      const error = Math.max(...errors) / Math.max(...expected[key]);
      if (!(error <= TOLERANCE)) {
        throw new Error(
          `its trial's ${key} differed from the CPU's by ${(100 * error).toFixed(1)}%`,
        );
      }
    }
  }
}

async function fit(V: HostMatrix) {
  const options = { rank: 4, maxIterations: 2, tolerance: 0, threads: 1, onWarning() {} };
  const { W, H, history, dispose } = await factorize(V, options);
  try {
    return { cost: history, W: Array.from(await W.data()), H: Array.from(await H.data()) };
  } finally {
    dispose();
  }
}
