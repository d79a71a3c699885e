import { plural } from '../../../io/messages.js';
import type { Solver } from '../../../options/table.js';
import type { WorkerFactorization, WorkerProgress } from '../../../worker/index.js';
import type { Dataset } from '../data/types.js';
import { Backend } from './backend.js';
import { DataWorker } from './data-worker.js';
import { byId, setStatus, showFitError } from './dom.js';
import { offerDownloads } from './downloads.js';
import { canFit, chosenObjective, dataToFit } from './objective.js';
import { Gallery } from './parts/gallery.js';
import { Plot } from './plot.js';
import { race, type Lane } from './race.js';
import { Ranks } from './ranks.js';
import { showScores } from './scores.js';
import { formatTime, SOLVERS } from './solvers.js';
import { wordWarnings } from './warnings.js';

const FRAME_MS = 100;
/** In slow motion, each of this many first iterations gets a frame. */
const SLOW_ITERATIONS = 25;
const ENDINGS = {
  converged: 'converged after',
  maxIterations: 'reached the limit of',
  aborted: 'was stopped after',
};

/** The Fit card: runs fits of the current dataset and shows them. The latest fit wins. */
export class Fitting {
  private readonly backend = new Backend();
  private readonly files = new DataWorker();
  private readonly rank = byId<HTMLInputElement>('rank');
  private readonly solver = byId<HTMLSelectElement>('solver');
  private readonly slow = byId<HTMLInputElement>('slow');
  private readonly ranks = new Ranks(this.backend, (rank) => {
    this.rank.value = String(rank);
    byId('title').scrollIntoView({ block: 'nearest' });
    void this.run(false);
  });
  private plot?: Plot;
  private shown?: { dataset: Dataset; gallery: Gallery };
  private running?: AbortController;

  constructor() {
    this.backend.get();
    this.slow.checked = !matchMedia('(prefers-reduced-motion: reduce)').matches;
    byId('fit-form').onsubmit = (event) => {
      event.preventDefault();
      void this.run(event.submitter?.id === 'race');
    };
    byId('fit-form').onchange = () => {
      byId('race').textContent = canFit('dna') ? 'Race all three' : 'Race the two';
    };
    byId('stop').onclick = () => this.running?.abort();
    byId('gpu').onchange = () => {
      this.backend.discard();
      void this.run(false);
    };
  }

  open(dataset: Dataset): void {
    // Reading the same files another way keeps the user's rank, unless the shape changes.
    const identity = (it?: Dataset) => `${it?.title} ${it?.matrix.shape}`;
    if (identity(dataset) !== identity(this.shown?.dataset) || !this.rank.validity.valid) {
      this.rank.value = String(Math.min(dataset.rank, ...dataset.matrix.shape));
    }
    this.shown = { dataset, gallery: new Gallery(dataset, this.files) };
    this.ranks.open(dataset);
    offerDownloads(this.files);
    void this.run(false);
  }

  private async run(all: boolean): Promise<void> {
    if (!this.shown) return;
    const { dataset, gallery } = this.shown;
    this.running?.abort();
    const controller = (this.running = new AbortController());
    const isLatest = () => this.running === controller;

    const solver = this.solver.value as Solver;
    const objective = chosenObjective();
    const runs = (each: Solver) => each === solver || (all && canFit(each));
    const solvers = (Object.keys(SOLVERS) as Solver[]).filter(runs);
    const lanes: Lane[] = solvers.map((solver) => ({ solver, points: [] }));
    const watched = lanes[solvers.indexOf(solver)];
    const { matrix, missing } = dataToFit(dataset);
    const options = {
      rank: this.rank.valueAsNumber,
      ...objective,
      // Solvers are compared from one start.
      restarts: all ? 1 : ('auto' as const),
      missing,
    };
    showFitError();
    byId('warnings').textContent = '';
    byId('stop').ariaDisabled = 'false';
    setStatus({ fit: all ? 'Racing…' : 'Fitting…' });

    try {
      const quiet = { ...options, signal: controller.signal, onWarning: () => {} };
      const watch = this.watcher(lanes, watched, gallery, controller.signal);
      await race(this.backend.get(), matrix, quiet, lanes, watch);
      if (!isLatest()) return;
      const result = watched.result!;
      const [explanation] = await Promise.all([
        this.backend.get().explain(matrix, result, { onWarning: () => {} }),
        gallery.draw(result),
      ]);
      if (!isLatest()) return;
      gallery.compare({ ...explanation, dataset, factors: result });
      this.showCosts(lanes);
      this.backend.describe(result);
      offerDownloads(this.files, { dataset, options: { ...options, solver }, result });
      byId('warnings').textContent = wordWarnings(result.diagnostics, dataset);
      setStatus({ fit: summarize(watched, result) });
    } catch (error) {
      if (!isLatest()) return;
      // The worker may be what failed.
      this.backend.discard();
      showFitError(error);
      setStatus({ fit: 'The fit failed.' });
    } finally {
      if (isLatest()) byId('stop').ariaDisabled = 'true';
    }
  }

  /** Draws at most a frame's worth, so that watching costs a fast fit little. */
  private watcher(lanes: Lane[], watched: Lane, gallery: Gallery, signal: AbortSignal) {
    const due = { parts: 0, costs: 0 };
    return async (lane: Lane, { iteration, restart, factors }: WorkerProgress) => {
      const now = performance.now();
      const isEarly = restart === 0 && iteration <= SLOW_ITERATIONS;
      const slow = this.slow.checked && lane === watched && isEarly;
      if (lane === watched && (slow || now > due.parts)) {
        const current = await factors();
        if (!signal.aborted) await gallery.draw(current);
        due.parts = now + Math.max(FRAME_MS, 5 * (performance.now() - now));
      }
      if (signal.aborted) return;
      if (slow || now > due.costs) {
        this.showCosts(lanes);
        due.costs = performance.now() + FRAME_MS;
      }
      if (slow) await new Promise((wake) => setTimeout(wake, now + FRAME_MS - performance.now()));
    };
  }

  private showCosts(lanes: Lane[]): void {
    (this.plot ??= new Plot()).draw(lanes);
    showScores(lanes);
  }
}

function summarize({ solver, seconds }: Lane, result: WorkerFactorization): string {
  return (
    `${plural(result.W.shape[1], 'part')}. ${SOLVERS[solver].name} ${ENDINGS[result.stopReason]} ` +
    `${plural(result.iterations, 'iteration')} and ${formatTime(seconds ?? result.seconds)} of computing.`
  );
}
