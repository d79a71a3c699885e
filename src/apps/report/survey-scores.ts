import { lossOf, type Loss } from '../../objective/losses/index.js';
import { STABLE, weakest } from '../../survey/recommend.js';
import type { RankSummary, Survey } from '../../survey/types.js';
import { card, grid, section, table } from './blocks.js';
import { lineChart } from './charts.js';
import { html, type Html } from './html.js';
import type { Axis, Series } from './specs.js';
import { scoreTable } from './survey-table.js';

/** Each score against the rank, as charts and as a table. */
export function scoresSection(survey: Survey, loss?: Loss): Html {
  const { score } = lossOf(loss).words;
  const { ranks, recommended } = survey;
  const points = (read: (summary: RankSummary) => number) =>
    ranks.map((it): [number, number] => [it.rank, read(it)]).filter(([, y]) => !Number.isNaN(y));
  const plot = (title: string, note: string, y: Axis, series: Series[]) => {
    const x = { name: 'rank', whole: true, min: ranks[0].rank, max: ranks.at(-1)!.rank };
    const mark = { x: recommended.rank, label: `rank ${recommended.rank}` };
    const chart = lineChart({ x, y, series, mark }, { label: `${title} by rank`, height: 270 });
    return card(
      title,
      chart,
      html`<p class="note" style="margin:8px 0 0;font-size:13px">${note}</p>`,
    );
  };
  /** An axis up to 1 that shows at least this much, so that trifles do not look like cliffs. */
  const upToOne = (name: string, values: [number, number][], least: number): Axis => {
    const low = Math.min(least, ...values.map(([, y]) => y));
    // From these, the ticks fall evenly up to 1.
    return { name, min: [0.9, 0.8, 0.5, 0, -0.2].find((min) => min <= low) ?? -1, max: 1 };
  };

  const [weakPoints, copheneticPoints] = [points(weakest), points((it) => it.cophenetic)];
  const charts = [
    plot(
      `Held-out ${score}`,
      'How badly a fit predicts entries that it never saw; lower is better. The band is one ' +
        'standard error of the gap to the lowest.',
      { name: `${score} per entry` },
      [
        {
          name: score,
          points: points((it) => it.deviance),
          band: ranks.map((it) => [it.deviance - it.devianceError, it.deviance + it.devianceError]),
        },
      ],
    ),
    plot(
      'Component stability',
      'Whether restarts find the same components, once matched. A component is stable ' +
        `from ${STABLE}.`,
      upToOne('silhouette', weakPoints, 0),
      [
        { name: 'Mean', points: points((it) => it.stability) },
        { name: 'Weakest', points: weakPoints },
      ],
    ),
    plot(
      'Cophenetic correlation',
      'Whether restarts group the samples alike. It is 1 when they all agree, and falls as the ' +
        'consensus map blurs.',
      upToOne('correlation', copheneticPoints, 0.9),
      [{ name: 'Cophenetic correlation', points: copheneticPoints }],
    ),
  ];
  const { headings, rows } = scoreTable(survey, loss);
  return section(
    'Scores by rank',
    '',
    ranks.length > 1 && grid(charts, 320),
    card('', table(headings, rows, ranks.indexOf(recommended))),
  );
}
