import { useShipped } from '../data/use-feed.js';
import { count, NONE, signedBytes } from '../format.js';
import { Panel } from '../parts/panel.js';
import { Bar } from '../parts/small.js';
import { Table } from '../parts/table.js';

export function BotsAndHumans() {
  const result = useShipped('wikichanges_bot_edits', ['domain', 'human_edits', 'bot_edits'], {
    order: '-human_edits,-bot_edits,domain',
    limit: 10,
  });
  return (
    <Panel
      title="Humans and bots"
      note="all stored changes"
      result={result}
      empty="No changes yet."
    >
      {(rows) => (
        <Table
          label="Humans and bots"
          rows={rows}
          columns={[
            {
              head: 'Domain',
              kind: 'name',
              cell: ({ domain }) => <span title={domain ?? ''}>{domain ?? NONE}</span>,
            },
            { head: 'Humans', kind: 'number', cell: (row) => count(row.human_edits) },
            {
              head: 'Share',
              kind: 'bar',
              cell: ({ human_edits: humans, bot_edits: bots }) => (
                <Bar blue={humans} amber={bots} of={humans + bots} />
              ),
            },
            { head: 'Bots', kind: 'number', cell: (row) => count(row.bot_edits) },
          ]}
        />
      )}
    </Panel>
  );
}

export function Wikis() {
  const result = useShipped(
    'wiki_directory',
    ['wiki', 'project', 'language', 'num_edits', 'delta_len'],
    {
      order: '-num_edits,wiki',
      limit: 12,
    },
  );
  return (
    <Panel title="Wikis" note="all stored edits" result={result} empty="No edits yet." class="tall">
      {(rows) => (
        <Table
          label="Wikis"
          rows={rows}
          columns={[
            {
              head: 'Wiki',
              kind: 'name',
              cell: ({ wiki, project, language }) => (
                <span title={wiki ?? ''}>
                  {project ? `${language ?? ''} ${project}`.trim() : (wiki ?? NONE)}
                </span>
              ),
            },
            { head: 'Edits', kind: 'number', cell: (row) => count(row.num_edits) },
            { head: 'Net growth', kind: 'number', cell: (row) => signedBytes(row.delta_len) },
          ]}
        />
      )}
    </Panel>
  );
}
