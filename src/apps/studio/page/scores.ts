import { formatNumber } from '../../report/format.js';
import { byId, element } from './dom.js';
import type { Lane } from './race.js';
import { formatTime, SOLVERS } from './solvers.js';

/** The table under the plot. After a race, it times each solver to a cost that all reached. */
export function showScores(lanes: Lane[]): void {
  const decided = lanes.length > 1 && lanes.every(({ result, points }) => result && points[0]);
  const target = decided ? Math.max(...lanes.map(({ result }) => result!.cost)) : undefined;
  const headings = ['Solver', 'Iterations', 'Time', 'Cost'];
  if (target !== undefined) headings.push(`Time to ${formatNumber(target, 5)}`);

  const rows = lanes.map(({ solver, points }) => {
    const last = points.at(-1);
    const cells = last
      ? [formatNumber(last.iteration), formatTime(last.seconds), formatNumber(last.cost, 5)]
      : ['–', '–', '–'];
    if (target !== undefined) {
      cells.push(formatTime(points.find(({ cost }) => cost <= target)!.seconds));
    }
    const name = element('th', { scope: 'row' }, SOLVERS[solver].name);
    name.style.setProperty('--colour', SOLVERS[solver].colour);
    return element('tr', {}, name, ...cells.map((text) => element('td', {}, text)));
  });
  const head = element('tr', {}, ...headings.map((text) => element('th', { scope: 'col' }, text)));
  byId('scores').replaceChildren(element('thead', {}, head), element('tbody', {}, ...rows));
}
