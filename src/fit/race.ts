// `restarts: 'auto'`: successive halving. Each start takes the very steps that it would take alone.
import type { Engine } from '../engines/engine.js';
import { SIDES, type Pair } from '../matrix/sides.js';
import { storageOf } from '../matrix/storage.js';
import type { Settings } from './options.js';
import type { ScaledProblem } from './scaled-problem.js';

/** The iterations after which the worse half of the starts drop out. */
const HEATS = [10, 20, 40, 160];
/** A race has a heat for each factor of 4 by which a pass takes fewer multiply-adds than this. */
const WORK = 1e9;

/** The heats that a problem can afford. It has none unless some of its start is random. */
export function heatsFor(problem: ScaledProblem, { restarts, rank, init }: Settings): number[] {
  const { data, given, storage, loss } = problem;
  const isGiven = SIDES.some((side) => given[side]?.components.length === rank);
  if (restarts !== 'auto' || isGiven || init === 'nndsvd') return [];
  // A sparse entry takes longer than a dense one, and so does a power.
  const perEntry = storage === 'dense' && loss.skipsZeros ? 1 : 3;
  const work = (perEntry * storageOf(data).entries + (data.shape[0] + data.shape[1]) * rank) * rank;
  return HEATS.filter((_, k) => work * 4 ** (k + 1) <= WORK);
}

/** What a fit awaits after each iteration. */
export type Pause = (iteration: number, cost: number) => Promise<void>;

/** Where a start stands: its finished fit, or how to take it to the end of the next heat. */
interface Standing<Fit> {
  cost: number;
  fit?: Fit;
  goOn?(): Promise<Standing<Fit>>;
}

/**
 * Races 2^heats starts on one engine, and leaves the winner's factors there. It gives the cost that
 * each had reached, and the function that finishes the winner's fit.
 */
export async function race<Fit extends { cost: number }>(
  engine: Engine,
  heats: number[],
  fitFrom: (restart: number, pause: Pause) => Promise<Fit>,
  signal?: AbortSignal,
) {
  function begin(restart: number): Promise<Standing<Fit>> {
    let report: (standing: Standing<Fit>) => void;
    let fail: (error: unknown) => void;
    const leg = (go: () => void) =>
      new Promise<Standing<Fit>>((resolve, reject) => {
        [report, fail] = [resolve, reject];
        go();
      });
    // A start that drops out is never woken, and holds no tensor.
    const pause: Pause = async (iteration, cost) => {
      if (!heats.includes(iteration)) return;
      await new Promise<void>((wake) => report({ cost, goOn: () => leg(wake) }));
    };
    return leg(() =>
      fitFrom(restart, pause).then(
        (fit) => report({ cost: fit.cost, fit }),
        (error) => fail(error),
      ),
    );
  }

  type Runner = Standing<Fit> & { restart: number; lines?: Pair<Float32Array> };
  const restore = async ({ lines }: Runner) => {
    for (const side of lines ? SIDES : []) await engine.write(side, lines![side]);
  };
  const all: Runner[] = Array.from({ length: 2 ** heats.length }, (_, restart) => {
    return { restart, cost: Infinity, goOn: () => begin(restart) };
  });
  let field = all;
  while (field.length > 1) {
    for (const runner of field) {
      if (runner.fit || (signal?.aborted && all[0].lines)) continue;
      await restore(runner);
      Object.assign(runner, await runner.goOn!());
      runner.lines = { W: await engine.read('W'), H: await engine.read('H') };
    }
    field = [...field].sort((a, b) => a.cost - b.cost).slice(0, field.length / 2);
  }
  let [winner] = field;
  await restore(winner);
  return {
    restart: winner.restart,
    costs: all.filter(({ lines }) => lines).map(({ cost }) => cost),
    async finish(): Promise<Fit> {
      while (!winner.fit) winner = { ...winner, ...(await winner.goOn!()) };
      return winner.fit;
    },
  };
}
