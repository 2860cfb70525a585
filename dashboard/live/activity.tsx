import { useShipped } from '../data/use-feed.js';
import { count, day, epochSeconds } from '../format.js';
import { Chart } from '../parts/chart.js';
import { Panel } from '../parts/panel.js';
import type { Present } from '../parts/shipped-view.js';
import { Choice, Empty } from '../parts/small.js';
import { chosen, useAddress } from '../shell/address.js';
import { bucketTimes } from './buckets.js';

const RANGES = [
  { key: '2m', label: '2 min', span: 120, grain: 'second' },
  { key: '15m', label: '15 min', span: 900, grain: 'second' },
  { key: '1h', label: '1 h', span: 3600, grain: 'minute' },
  { key: '24h', label: '24 h', span: 86_400, grain: 'minute' },
  { key: '30d', label: '30 days', span: 30 * 86_400, grain: 'hour' },
] as const;

const MEASURES = [
  { key: 'edits', label: 'Edits' },
  { key: 'changes', label: 'All changes' },
] as const;

const STEPS = { second: 1, minute: 60, hour: 3600 };

/** Events reach the stream this long after their `timestamp`, so newer seconds always look low. */
const SETTLING_SECONDS = 2;

/** Room for rows that are dated after the present. */
const SPARE_ROWS = 30;

export function Activity({ present }: { present: Present }) {
  const address = useAddress();
  const { key: range, span, grain } = chosen(RANGES, address.get('range'));
  const measure = chosen(MEASURES, address.get('count')).key;
  const [humans, bots, step] = [`human_${measure}`, `bot_${measure}`, STEPS[grain]] as const;

  // The bound moves only once a day, so that all viewers share one query.
  const result = useShipped(`activity_per_${grain}`, ['starts_at', humans, bots], {
    where: [`starts_at:lt:${day(present.at + 86_400)}`],
    order: '-starts_at',
    limit: span / step + SPARE_ROWS,
  });
  const empty = 'No events in this range yet.';
  return (
    <Panel
      title="Edit rate"
      note={step > 1 ? `the newest ${grain} is incomplete` : undefined}
      result={result}
      empty={empty}
      class="activity"
      controls={
        <>
          <Choice label="Count" name="count" options={MEASURES} current={measure} />
          <Choice label="Time range" name="range" options={RANGES} current={range} />
        </>
      }
    >
      {(rows) => {
        const byTime = new Map(rows.map((row) => [epochSeconds(row.starts_at), row]));
        const buckets = bucketTimes([...byTime.keys()], { end: present.at, span, step });
        const times = step > 1 ? buckets : buckets.slice(0, -SETTLING_SECONDS);
        if (times.length === 0) return <Empty>{empty}</Empty>;
        const values = (column: typeof humans | typeof bots) =>
          times.map((time) => byTime.get(time)?.[column] ?? 0);
        return (
          <Chart
            label="Edit rate of humans and bots"
            unit={`${measure} per ${grain}`}
            times={times}
            span={step > 1 ? span : span - SETTLING_SECONDS}
            format={count}
            lines={[
              { name: 'Humans', tone: 'blue', values: values(humans) },
              { name: 'Bots', tone: 'amber', values: values(bots) },
            ]}
          />
        );
      }}
    </Panel>
  );
}
