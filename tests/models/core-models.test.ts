import fc from 'fast-check';
import { expect, test } from 'vitest';
import { query, succeed } from '../support/cli.js';
import { coreProject } from '../support/project.js';

const FAR_FROM_UTC = { env: { TZ: 'Pacific/Chatham' } };

async function built(events: unknown[], ...flags: string[]) {
  const folder = coreProject();
  const input = events.map((event) => JSON.stringify(event)).join('\n');
  await succeed(folder, ['ingest', '-', '--strict'], { ...FAR_FROM_UTC, input });
  await succeed(folder, ['build', ...flags], FAR_FROM_UTC);
  return (sql: string) => query(folder, sql, FAR_FROM_UTC);
}

const change = (id: string | undefined, more = {}, meta = {}) => ({
  meta: { id, dt: '2024-08-22T04:03:29Z', domain: 'en.wikipedia.org', ...meta },
  type: 'edit',
  title: 'Berlin',
  bot: false,
  ...more,
});

test('repeats give one row, events without an id are all kept, and canaries are dropped', async () => {
  const sql = await built([
    change('a'),
    change('a'),
    change('a', {}, { dt: '2024-08-22T04:03:30Z' }),
    change(undefined),
    change(undefined),
    change('c', {}, { domain: 'canary' }),
  ]);
  expect(
    await sql('select meta_id, count(*) as n from wikichanges_parsed group by 1 order by 1'),
  ).toEqual([
    { meta_id: 'a', n: 2 },
    { meta_id: null, n: 2 },
  ]);
});

test('the columns are those promised, and a wrong type or an impossible date is NULL', async () => {
  const wrong = {
    bot: 'yes',
    minor: 1,
    id: 1.5,
    namespace: '0',
    title: 7,
    comment: { a: 1 },
    length: 3,
  };
  const sql = await built([
    change(
      'right',
      { id: 3219900521, timestamp: 1724299409 },
      { dt: '2018-10-19T13:24:51.5+02:00' },
    ),
    change('wrong', { ...wrong, timestamp: 1e17 }, { dt: '2024-02-30T00:00:00Z', offset: 1e30 }),
    change('worse', { timestamp: 'now' }, { dt: 'infinity' }),
  ]);
  const [right, worse, bad] = await sql('from wikichanges_parsed order by meta_id');
  expect(Object.keys(right).join(' ')).toBe(
    'bot comment id domain dt meta_id offset partition request_id stream topic uri namespace ' +
      'notify_url parsedcomment server_name server_script_path server_url timestamp title ' +
      'title_url type user wiki minor patrolled length_old length_new revision_old revision_new ' +
      'log_type log_action received_at',
  );
  expect(right).toMatchObject({
    id: 3219900521,
    dt: '2018-10-19T11:24:51.500Z',
    timestamp: '2024-08-22T04:03:29.000Z',
  });
  expect(worse).toMatchObject({ dt: null, timestamp: null });
  expect(Object.keys(bad).filter((column) => bad[column] !== null)).toEqual([
    'domain',
    'meta_id',
    'type',
    'received_at',
  ]);
});

test('no value in an event fails a refresh or costs the event', async () => {
  const value = fc.oneof(
    fc.jsonValue({ maxDepth: 2, stringUnit: 'binary' }),
    fc.date({ noInvalidDate: true }),
    fc.integer(),
  );
  const fields = (...names: string[]) =>
    fc.record(Object.fromEntries(names.map((name) => [name, value])));
  const event = fc
    .tuple(
      fields('bot', 'id', 'timestamp', 'title', 'type', 'length', 'comment'),
      fc.oneof(value, fields('dt', 'offset', 'uri', 'domain')),
    )
    .map(([top, meta]) => ({ ...top, meta }));
  const sql = await built(fc.sample(event, { seed: 7, numRuns: 2000 }));
  expect(await sql('select count(*) as n from wikichanges_parsed')).toEqual([{ n: 2000 }]);
});

test('change_types narrows the counts, and its text stays text', async () => {
  const events = [
    change('a'),
    change('b', { type: 'categorize' }),
    change('c', { type: "it's", bot: true }),
  ];
  const sql = await built(events, '--vars', `{change_types: [edit, "it's"]}`);
  expect(await sql('from wikichanges_bot_edits')).toEqual([
    { domain: 'en.wikipedia.org', bot_edits: 1, human_edits: 1 },
  ]);
  expect(await sql('from wikichanges_most_edited')).toEqual([
    { title: 'Berlin', uri: null, edit_count: 2 },
  ]);
});
