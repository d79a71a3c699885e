import { STABLE, weakest } from '../../../survey/recommend.js';
import type { Survey } from '../../../survey/types.js';
import { formatNumber } from '../../report/format.js';
import type { Dataset } from '../data/types.js';
import type { Backend } from './backend.js';
import { button, byId, element, messageOf } from './dom.js';
import { chosenObjective, dataToFit } from './objective.js';
import { wordWarnings } from './warnings.js';

/** Few fits, since someone is waiting; but long ones, since the page cannot ask for longer. */
const EFFORT = { restarts: 5, folds: 4, maxIterations: 2000 };
const MOST_RANKS = 8;

/** The ranks to try: all of a short range, and of a long one a few that grow by a like factor. */
export function ranksBetween(from: number, to: number): number[] {
  const ranks = [from];
  for (let left = MOST_RANKS - 1; ranks.at(-1)! < to; left--) {
    const last = ranks.at(-1)!;
    ranks.push(Math.max(last + 1, Math.round(last * (to / last) ** (1 / left))));
  }
  return ranks;
}

/** The card that surveys ranks, and offers to fit at each. */
export class Ranks {
  private readonly from = byId<HTMLInputElement>('ranks-from');
  private readonly to = byId<HTMLInputElement>('ranks-to');
  private running?: AbortController;

  constructor(
    private readonly backend: Backend,
    private readonly fitAt: (rank: number) => void,
  ) {}

  open(dataset: Dataset): void {
    this.running?.abort();
    this.running = undefined;
    const most = Math.min(100, ...dataset.matrix.shape);
    this.from.max = this.to.max = String(most);
    this.from.value = String(Math.min(2, most));
    this.to.value = String(Math.min(2 * dataset.rank, most));
    this.show('');
    byId('ranks-form').onsubmit = (event) => {
      event.preventDefault();
      if (this.running) this.running.abort();
      else void this.run(dataset);
    };
  }

  private async run(dataset: Dataset): Promise<void> {
    const { matrix, missing } = dataToFit(dataset);
    const controller = (this.running = new AbortController());
    const isLatest = () => this.running === controller;
    const ends = [this.from.valueAsNumber, this.to.valueAsNumber];
    this.show('Comparing…');
    const survey = await this.backend
      .get()
      .surveyRanks(matrix, {
        ...EFFORT,
        ...chosenObjective(),
        ranks: ranksBetween(Math.min(...ends), Math.max(...ends)),
        missing,
        signal: controller.signal,
        onProgress: ({ done, total }) => isLatest() && this.show(`${done} of ${total} fits…`),
        onWarning: () => {},
      })
      .catch((error) => (controller.signal.aborted ? 'Stopped.' : messageOf(error)));
    if (!isLatest()) return;
    this.running = undefined;
    if (typeof survey === 'string') return this.show(survey);
    this.show(`Rank ${survey.recommended.rank} is recommended. ${survey.reason}`, survey);
    byId('ranks-warnings').textContent = wordWarnings(survey.diagnostics, dataset);
  }

  private show(verdict: string, survey?: Survey): void {
    byId('compare').textContent = this.running ? 'Stop' : 'Compare ranks';
    byId('verdict').textContent = verdict;
    byId('ranks-warnings').textContent = '';
    byId('ranks').replaceChildren(...(survey ? this.table(survey) : []));
  }

  private table({ ranks, recommended }: Survey): Node[] {
    const deviances = ranks.map(({ deviance }) => deviance);
    const [least, most] = [Math.min(...deviances), Math.max(...deviances)];
    const cell = (text: string, place: number) => {
      const mark = element('span', { className: 'scale' });
      mark.style.setProperty('--place', `${100 * Math.max(place, 0)}%`);
      return element('td', {}, mark, text);
    };
    const rows = ranks.map((summary) => {
      const { rank, deviance } = summary;
      const stability = weakest(summary);
      const use = button('Fit', () => this.fitAt(rank));
      use.ariaLabel = `Fit at rank ${rank}`;
      if (rank === recommended.rank) use.className = 'primary';
      return element(
        'tr',
        {},
        element('th', { scope: 'row' }, String(rank)),
        cell(formatNumber(deviance, 4), (deviance - least) / (most - least || 1)),
        cell(stability.toFixed(2), stability),
        element('td', {}, use),
      );
    });
    const headings = [
      'Rank',
      'Error on held-out entries; lower is better',
      `Stability of the weakest part; ${STABLE} is enough`,
      '',
    ];
    const head = element('tr', {}, ...headings.map((it) => element('th', { scope: 'col' }, it)));
    return [element('thead', {}, head), element('tbody', {}, ...rows)];
  }
}
