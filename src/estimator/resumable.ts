import { runFit } from '../fit/factorize.js';
import { objectiveOf } from '../fit/loss.js';
import { DEFAULTS } from '../fit/options.js';
import type { FactorizeOptions, Progress } from '../fit/types.js';
import type { Pair } from '../engines/engine.js';
import type { DenseMatrix } from '../matrix/dense.js';
import { identityOf, type StoredMatrix } from '../matrix/stored.js';
import { withDefaults } from '../util/option-checks.js';
import { warnTo } from '../util/warn.js';
import { fingerprint, Journal } from './journal.js';
import { resolveOptions } from './options.js';
import { takeFactors, type HostFit } from './solve.js';
import type { Checkpoint } from './types.js';

type Run = Pair<DenseMatrix> & { history: readonly number[]; converged?: boolean };

/**
 * `factorize` that saves its progress and goes on from it. Unlike the estimator's fit, it keeps the
 * best start's H, and so can give a whole result. Given factors must be in host memory.
 */
export async function factorizeResumably(
  V: StoredMatrix,
  options: FactorizeOptions,
  checkpoint: Checkpoint,
  onResume?: (iteration: number) => void,
): Promise<HostFit> {
  const { rank, seed, restarts, maxIterations, init, fixed } = withDefaults(options, DEFAULTS);
  const given = typeof init === 'string' ? [] : ([init.W, init.H] as (DenseMatrix | undefined)[]);
  const identity = fingerprint([
    ...identityOf(V),
    new TextEncoder().encode(JSON.stringify([given.length || init, fixed])),
    ...given.flatMap((factor) => factor?.values ?? []),
  ]);
  const settings = resolveOptions({ rank, seed, ...objectiveOf(options) });
  const journal = new Journal(checkpoint, 'fit', settings, undefined, identity);
  const saved = await journal.resume();

  /** The costs of the starts that are over, and the best of them. */
  const costs: number[] = [];
  let best: (Run & { result?: HostFit }) | undefined;
  let earlier: Run | undefined;
  if (saved) {
    const { values, matrices, fitted, history } = saved;
    while (`cost${costs.length}` in values) costs.push(values[`cost${costs.length}`]);
    earlier = { W: matrices.W, H: matrices.H, history: history!, converged: !!values.converged };
    if (matrices.best) {
      const converged = fitted.stopReason === 'converged';
      best = { W: fitted.dictionary, H: matrices.best, history: fitted.history, converged };
    }
    onResume?.(history!.length - 1);
  }

  const save = (run: Run) => {
    const { W, H, history, converged = false } = run;
    const shown = best ?? run;
    const stopReason = shown.converged ? 'converged' : undefined;
    const values = Object.fromEntries(costs.map((cost, k) => [`cost${k}`, cost]));
    return journal.save(
      { dictionary: shown.W, history: shown.history, stopReason },
      {
        values: { ...values, converged: +converged },
        matrices: { W, H, ...(best && { best: best.H }) },
        history,
      },
    );
  };

  const tell = warnTo(options);
  const told = new Set<string>();
  async function fit(restart: number, from?: Run, isOver = from?.converged): Promise<HostFit> {
    const history = [...(from?.history ?? [])];
    const done = Math.max(history.length - 1, 0);
    let hasBegun = false;
    const onIteration = async (progress: Progress) => {
      history.push(progress.cost);
      if (journal.isDue) await save({ ...(await takeFactors(progress.factors())), history });
      await options.onIteration?.({ ...progress, iteration: done + progress.iteration, restart });
    };
    const own: FactorizeOptions = {
      ...options,
      ...{ seed: seed + restart, restarts: 1, onIteration, onWarning() {} },
      init: from ? { W: from.W, H: from.H } : init,
      maxIterations: isOver ? 0 : Math.max(maxIterations - done, 0),
      // How a start ends is told only of the best.
      onDiagnostic(diagnostic) {
        if (!hasBegun && !told.has(diagnostic.code)) tell(diagnostic);
        if (!hasBegun) told.add(diagnostic.code);
      },
    };
    const run = await runFit(V, own, undefined, (cost) => {
      hasBegun = true;
      if (!from) history.push(cost);
    });
    const stopReason = from?.converged ? 'converged' : run.stopReason;
    const [cost, iterations] = [history.at(-1)!, history.length - 1];
    return { ...run, ...(await takeFactors(run)), history, cost, iterations, stopReason };
  }

  let isAborted = false;
  do {
    const result = await fit(costs.length, earlier);
    const run = { ...result, converged: result.stopReason === 'converged', result };
    await save(run);
    if (!best || result.cost < best.history.at(-1)!) best = run;
    costs.push(result.cost);
    earlier = undefined;
    isAborted = result.stopReason === 'aborted';
  } while (!isAborted && costs.length < restarts);

  const result = best.result ?? (await fit(costs.indexOf(best.history.at(-1)!), best, true));
  result.diagnostics.filter(({ code }) => !told.has(code)).forEach(tell);
  return { ...result, restartCosts: costs, stopReason: isAborted ? 'aborted' : result.stopReason };
}
