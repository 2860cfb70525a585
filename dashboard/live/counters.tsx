import { useShipped } from '../data/use-feed.js';
import { count, NONE, percent, signedBytes } from '../format.js';
import { Panel, Rows } from '../parts/panel.js';
import { Choice, Figure } from '../parts/small.js';
import { Table } from '../parts/table.js';
import { chosen, useAddress } from '../shell/address.js';

const SCOPES = [
  { key: 'type', label: 'By type', head: 'Type' },
  { key: 'wiki', label: 'By wiki', head: 'Wiki' },
  { key: 'total', label: 'By day', head: 'Day' },
] as const;

const COLUMNS = [
  'day',
  'name',
  'changes',
  'human_changes',
  'bot_changes',
  'minor_changes',
  'grown',
  'shrunk',
  'net_growth',
] as const;

/** The latest days' totals, or today's by type or wiki. */
function useCounters(scope: (typeof SCOPES)[number]['key'], today: string) {
  return useShipped('daily_counters', COLUMNS, {
    where: [`scope:eq:${scope}`, `day:${scope === 'total' ? 'lte' : 'eq'}:${today}`],
    order: '-day,-changes,name',
    limit: 10,
  });
}

export function Today({ today }: { today: string }) {
  return (
    <section class="card" aria-label="Today">
      <Rows result={useCounters('total', today)} empty="No changes yet.">
        {([row]) => {
          if (!row) return null;
          const part = (label: string, value: number) => (
            <Figure
              label={label}
              value={count(value)}
              note={`${percent(value / row.changes)} of changes`}
            />
          );
          return (
            <dl class="figures">
              <Figure
                label="Changes"
                value={count(row.changes)}
                note={`stored for ${row.day.slice(0, 10)}`}
              />
              {part('By humans', row.human_changes)}
              {part('By bots', row.bot_changes)}
              {part('Minor edits', row.minor_changes)}
              {part('Grew a page', row.grown)}
              <Figure
                label="Net growth"
                value={signedBytes(row.net_growth)}
                note="in page length"
              />
            </dl>
          );
        }}
      </Rows>
    </section>
  );
}

export function DailyCounters({ today }: { today: string }) {
  const { key, head } = chosen(SCOPES, useAddress().get('counters'));
  return (
    <Panel
      title="Daily counters"
      class="counters"
      note={key === 'total' ? 'the last ten days with events' : today}
      result={useCounters(key, today)}
      empty="No changes yet."
      controls={<Choice label="Counters" name="counters" options={SCOPES} current={key} />}
    >
      {(rows) => (
        <Table
          label="Daily counters"
          rows={rows}
          columns={[
            {
              head,
              kind: 'name',
              cell: (row) => (key === 'total' ? row.day.slice(0, 10) : (row.name ?? NONE)),
            },
            { head: 'Changes', kind: 'number', cell: (row) => count(row.changes) },
            { head: 'Bots', kind: 'number', cell: (row) => count(row.bot_changes) },
            { head: 'Minor', kind: 'extra', cell: (row) => count(row.minor_changes) },
            { head: 'Grown', kind: 'extra', cell: (row) => count(row.grown) },
            { head: 'Not grown', kind: 'extra', cell: (row) => count(row.shrunk) },
            { head: 'Net growth', kind: 'number', cell: (row) => signedBytes(row.net_growth) },
          ]}
        />
      )}
    </Panel>
  );
}
