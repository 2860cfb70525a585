import { useShipped } from '../data/use-feed.js';
import { count } from '../format.js';
import { PageLink } from '../parts/page-link.js';
import { Panel } from '../parts/panel.js';
import { type Column, Table } from '../parts/table.js';

interface Page {
  title: string;
  url: string | null;
}

/** Pages, each with the numbers that `counts` heads. */
function PageTable<Row extends Page>(props: {
  label: string;
  rows: readonly Row[];
  counts: Record<string, (row: Row) => number>;
}) {
  const columns: Column<Row>[] = [
    { head: 'Page', kind: 'name', cell: ({ title, url }) => <PageLink title={title} url={url} /> },
    ...Object.entries(props.counts).map(([head, value]): Column<Row> => ({
      head,
      kind: 'number',
      cell: (row) => count(value(row)),
    })),
  ];
  return (
    <Table
      label={props.label}
      rows={props.rows}
      columns={columns}
      keyOf={({ title, url }) => `${url} ${title}`}
    />
  );
}

const TOP_TEN = { order: 'rank', limit: 10 };

export function Trending() {
  const result = useShipped('trending_pages', ['title', 'url', 'editors', 'edits'], TOP_TEN);
  return (
    <Panel
      title="Trending"
      note="articles that people edited lately"
      result={result}
      empty="Nobody has edited an article lately."
    >
      {(rows) => (
        <PageTable
          label="Trending"
          rows={rows}
          counts={{ Editors: (row) => row.editors, Edits: (row) => row.edits }}
        />
      )}
    </Panel>
  );
}

export function MostEdited() {
  const result = useShipped('wikichanges_most_edited', ['title', 'uri', 'edit_count'], {
    order: '-edit_count,title,uri',
    limit: 10,
  });
  return (
    <Panel
      title="Most edited"
      note="all stored changes"
      result={result}
      empty="No page has changed yet."
    >
      {(rows) => (
        <PageTable
          label="Most edited"
          rows={rows.map((row) => ({ ...row, url: row.uri }))}
          counts={{ Changes: (row) => row.edit_count }}
        />
      )}
    </Panel>
  );
}

export function EditWars() {
  const result = useShipped('edit_wars', ['title', 'url', 'reverts', 'reverters'], {
    ...TOP_TEN,
    limit: 4,
  });
  return (
    <Panel
      title="Edit wars"
      note="people undoing each other"
      result={result}
      empty="All is calm: no edit war lately."
    >
      {(rows) => (
        <PageTable
          label="Edit wars"
          rows={rows}
          counts={{ People: (row) => row.reverters, Reverts: (row) => row.reverts }}
        />
      )}
    </Panel>
  );
}
