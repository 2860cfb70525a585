import { useEffect } from 'preact/hooks';
import type { Shipped } from '../data/shipped.js';
import { useShipped } from '../data/use-feed.js';
import { count, score } from '../format.js';
import { Panel, Rows } from '../parts/panel.js';
import { ShippedView, type ViewProps } from '../parts/shipped-view.js';
import { Table } from '../parts/table.js';
import { addressWith, useAddress } from '../shell/address.js';
import { Duel } from './duel.js';
import { Rounds } from './rounds.js';

const COLUMNS = [
  'wiki',
  'language',
  'rank',
  'score',
  'recent_edits',
  'baseline_mean',
  'baseline_stddev',
  'baseline_seconds',
] as const;

export function Battle({ models }: ViewProps) {
  return (
    <ShippedView models={models} needs="wiki_battle">
      {() => <Arena />}
    </ShippedView>
  );
}

function Arena() {
  const result = useShipped('wiki_battle', COLUMNS, { order: '-baseline_mean,wiki', limit: 400 });
  const field = result.rows ?? [];
  const address = useAddress();
  const busiestBut = (taken: string | null | undefined) =>
    field.find(({ wiki }) => wiki !== taken)?.wiki;
  const left = address.get('left') ?? busiestBut(address.get('right'));
  const right = address.get('right') ?? busiestBut(left);

  // The busiest two can change at any time, and the battle should not.
  useEffect(() => {
    if (left && right) location.replace(addressWith({ left, right }));
  }, [left, right]);

  const sideOf = (wiki: string) => (wiki === left ? 'blue' : wiki === right ? 'amber' : 'idle');
  if (!left || !right || field.length === 0) {
    return (
      <div class="card">
        <Rows
          result={{ ...result, rows: result.rows && [] }}
          empty="A battle needs recent edits on two Wikipedias."
        >
          {() => null}
        </Rows>
      </div>
    );
  }
  const contender = (wiki: string) => {
    const standing = field.find((row) => row.wiki === wiki);
    return { wiki, name: standing?.language ?? wiki, standing };
  };
  const pair = [contender(left), contender(right)] as const;
  return (
    <>
      <Duel pair={pair} field={field} />
      <div class="arena">
        <Rounds pair={pair} />
        <Panel
          title="Standings"
          note="choose one to challenge the left side"
          result={result}
          empty="No edits lately."
          class="tall"
        >
          {(rows) => (
            <Table<Shipped['wiki_battle']>
              label="Standings"
              rows={rows.toSorted((a, b) => a.rank - b.rank).slice(0, 15)}
              keyOf={({ wiki }) => wiki}
              columns={[
                {
                  head: '#',
                  kind: 'number',
                  cell: ({ rank }) => <span class="muted">{rank}</span>,
                },
                {
                  head: 'Wikipedia',
                  kind: 'name',
                  cell: ({ wiki, language }) => (
                    <a
                      class={`key ${sideOf(wiki)}`}
                      href={addressWith({ left: wiki === left ? right : left, right: wiki })}
                    >
                      {language}
                    </a>
                  ),
                },
                { head: 'Edits in 20 s', kind: 'number', cell: (row) => count(row.recent_edits) },
                { head: 'Score', kind: 'number', cell: (row) => score(row.score) },
              ]}
            />
          )}
        </Panel>
      </div>
    </>
  );
}
