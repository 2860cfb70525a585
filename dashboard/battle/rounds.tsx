import { useShipped } from '../data/use-feed.js';
import { count, epochSeconds, score } from '../format.js';
import { Chart } from '../parts/chart.js';
import { Panel } from '../parts/panel.js';
import type { Pair } from './duel.js';

const CHARTS = [
  { column: 'score', title: 'Score', unit: 'mean z-score over 20 s', format: score },
  { column: 'edits', title: 'Edits', unit: 'edits per second', format: count },
] as const;

/** The pair's last minute, second by second. */
export function Rounds({ pair }: { pair: Pair }) {
  const result = useShipped('wiki_battle_seconds', ['wiki', 'starts_at', 'score', 'edits'], {
    // Sorted, so that viewers of one pair share a query whichever side each is on.
    where: [
      `wiki:in:${pair
        .map(({ wiki }) => wiki)
        .sort()
        .join()}`,
    ],
    order: 'starts_at,wiki',
    limit: 120,
  });
  return CHARTS.map(({ column, title, unit, format }) => (
    <Panel
      key={column}
      title={title}
      note="the last minute"
      result={result}
      empty="Neither has been edited lately."
    >
      {(rows) => {
        const seconds = [...new Set(rows.map((row) => row.starts_at))];
        const values = new Map(rows.map((row) => [`${row.wiki} ${row.starts_at}`, row[column]]));
        return (
          <Chart
            label={`${title} of ${pair[0].name} and ${pair[1].name}`}
            unit={unit}
            format={format}
            span={59}
            signed={column === 'score'}
            times={seconds.map(epochSeconds)}
            lines={pair.map(({ wiki, name }, index) => ({
              name,
              tone: index === 0 ? 'blue' : 'amber',
              values: seconds.map((second) => values.get(`${wiki} ${second}`) ?? null),
            }))}
          />
        );
      }}
    </Panel>
  ));
}
