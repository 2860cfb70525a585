import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { tempFolder } from '../../support/folders.js';
import { EVENT_FILES } from '../../support/known-answers.js';
import { realData } from '../../support/real-data.js';
import { IS_FULL } from '../size.js';
import { comparable, onBothTargets } from './fakesnow.js';

function expectSameTables({ duckdb, fakesnow }) {
  expect(Object.keys(fakesnow)).toEqual(Object.keys(duckdb));
  for (const name of Object.keys(duckdb)) {
    expect(comparable(fakesnow[name]), name).toEqual(comparable(duckdb[name]));
  }
}

const sum = (rows, column: string) => rows.reduce((total, row) => total + row[column], 0);

test.for(IS_FULL ? EVENT_FILES : EVENT_FILES.slice(0, 1))(
  'the Snowflake SQL gives the known answers for %s',
  async (name, context) => {
    const expected = JSON.parse(readFileSync(realData(context, 'expected.json'), 'utf8'))[name];
    const tables = await onBothTargets(realData(context, name));
    const { wikichanges_parsed, wikichanges_bot_edits, wikichanges_most_edited } = tables.fakesnow;
    const { domain: _, ...enwiki } = wikichanges_bot_edits.find(
      ({ domain }) => domain === 'en.wikipedia.org',
    );
    expect(expected).toMatchObject({
      parsed_rows: wikichanges_parsed.length,
      domains: wikichanges_bot_edits.length,
      bot_edits_total: sum(wikichanges_bot_edits, 'bot_edits'),
      human_edits_total: sum(wikichanges_bot_edits, 'human_edits'),
      enwiki,
      most_edited: wikichanges_most_edited.map(({ title, edit_count }) => [title, edit_count]),
    });
    expectSameTables(tables);
  },
);

const change = (id: string | undefined, dt: unknown, more = {}) =>
  JSON.stringify({ meta: { id, dt, domain: 'a.org' }, type: 'edit', title: 'A', ...more });
const ODD_EVENTS = [
  change('utc', '2024-08-22T04:03:29Z', { id: 3219900521, timestamp: 1724299409, bot: true }),
  change('utc', '2024-08-22T04:03:29Z', { id: 3219900521, timestamp: 1724299409, bot: true }),
  change('offset', '2024-08-22T06:03:29.5+02:00', { comment: 'a "b" \\ é', namespace: -1 }),
  change('no offset', '2024-08-22T04:03:29'),
  change('date', '2024-08-22'),
  change('impossible', '2024-02-30T00:00:00Z', { timestamp: 1e17, id: 1e30 }),
  change('epoch', '1724299409', { timestamp: 'now', id: 1.5, namespace: '0', length: 3 }),
  change('number', 1724299409, { bot: 'true', minor: 1, title: 7, comment: { a: 1 }, user: null }),
  change(undefined, null),
  change(undefined, null),
];
const oddEvents = () => join(tempFolder({ 'odd.ndjson': ODD_EVENTS.join('\n') }), 'odd.ndjson');

test.for(['json', 'string'] as const)(
  'wrong types and repeats give the rows that DuckDB gives, from the %s converter',
  async (converter) => {
    const tables = await onBothTargets(oddEvents(), { converter });
    expect(tables.fakesnow.wikichanges_parsed).toHaveLength(9);
    expectSameTables(tables);
  },
);

// Only `dt` is compared: fakesnow's own to_timestamp_ntz is right in UTC alone.
test("times are in UTC, whatever the session's zone", async () => {
  const { fakesnow } = await onBothTargets(oddEvents(), { zone: 'America/Los_Angeles' });
  const times = fakesnow.wikichanges_parsed.map(({ meta_id, dt }) => [meta_id, dt]);
  expect(Object.fromEntries(times)).toMatchObject({
    utc: '2024-08-22T04:03:29.000Z',
    offset: '2024-08-22T04:03:29.500Z',
    'no offset': '2024-08-22T04:03:29.000Z',
    date: '2024-08-22T00:00:00.000Z',
    impossible: null,
    epoch: null,
  });
});
