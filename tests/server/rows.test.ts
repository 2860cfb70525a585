import { expect, onTestFinished, test } from 'vitest';
import { QueryGate } from '../../server/rows/query-gate.js';
import { collectRows } from '../../warehouse/rows.js';
import { startSnowflake } from '../support/snowflake/server.js';
import { testWarehouse } from '../support/warehouse.js';
import { dynamic, serving } from './serving.js';

const PAGES = `select * from (values
  (1, 'It''s <b>?', true, 1.5, timestamp '2025-01-01 00:00:00', 7),
  (2, 'ראשי', false, 2.5, timestamp '2025-01-01 12:00:00.000001', 7),
  (3, 'a:eq:b 100%', null, null, timestamp '2025-01-02 00:00:00', 7),
  (9007199254740993, null, false, -1.0, null, 8)
) as t (id, title, bot, score, seen_at, "Odd.Name as ?")`;

const FILTERS: [string, unknown[]][] = [
  ['id:eq:2', [2]],
  ['id:gt:9007199254740992', ['9007199254740993']],
  ['id:lt:1.5', [1]],
  ['id:in:1,3', [1, 3]],
  ["title:eq:It's <b>?", [1]],
  ["title:eq:' or 1=1 --", []],
  ['title:eq:a:eq:b 100%', [3]],
  ['title:ne:ראשי', [1, 3, '9007199254740993']],
  ['title:contains:%', [3]],
  ['title:contains:IT', [1]],
  ['title:is:null', ['9007199254740993']],
  ['bot:eq:true', [1]],
  ['score:gte:2.5', [2]],
  ['seen_at:eq:2025-01-01T12:00:00.000001Z', [2]],
  ['seen_at:lte:2025-01-01T02:00+02:00', [1]],
  ['seen_at:gte:2025-01-02', [3]],
  ['Odd.Name as ?:eq:8', ['9007199254740993']],
];

async function filtered(request) {
  const found = [];
  for (const [where] of FILTERS) {
    const { json } = await request(
      `/api/models/pages/rows?select=id&order=id&${new URLSearchParams({ where })}`,
    );
    found.push([where, json.error ?? json.rows.map(({ id }) => id)]);
  }
  return found;
}

test('filters compare by the type of their column, and their values stay out of the SQL', async () => {
  const { request, queries } = await serving({ 'models/pages.sql': PAGES });
  expect(await filtered(request)).toEqual(FILTERS);
  expect(queries.join()).not.toMatch(/1=1|2025|ראשי/);
});

test("the same filters work on Snowflake's stand-in, and an open stream starts no warehouse", async () => {
  const snowflake = await startSnowflake();
  onTestFinished(snowflake.close);
  const { request, listen } = await serving({
    'models/pages.sql': dynamic(PAGES),
    'profiles.yml': snowflake.profile('shop'),
  });
  expect(await filtered(request)).toEqual(FILTERS);

  const stream = await listen('pages');
  await expect.poll(() => stream.rows).toHaveLength(1);
  expect((await request('/api/models/pages')).json.columns).toHaveLength(6);
  const billed = snowflake.billed().length;
  for (const path of ['/readyz', '/metrics', '/api/models', '/api/models/pages'])
    expect((await request(path)).status).toBe(200);
  await expect.poll(() => stream.status.length, { timeout: 10_000 }).toBeGreaterThan(1);
  expect(snowflake.billed()).toHaveLength(billed);
});

test('pages cover every row once, even where the order has ties', async () => {
  const { request } = await serving({
    'models/many.sql': 'select range as n, range % 3 as k from range(25000)',
  });
  const seen = [];
  for (let offset = 0; offset !== null;) {
    const { json } = await request(`/api/models/many/rows?order=-k&limit=10000&offset=${offset}`);
    seen.push(...json.rows);
    offset = json.next_offset;
  }
  expect([seen.length, new Set(seen.map(({ n }) => n)).size]).toEqual([25_000, 25_000]);
  expect(seen[0]).toEqual({ n: 2, k: 2 });
  const { json } = await request('/api/models/many/rows');
  expect(json).toMatchObject({
    columns: [{ name: 'n', type: 'BIGINT' }, { name: 'k' }],
    next_offset: 100,
  });
});

test('a wrong request is told what is wrong', async () => {
  const { request, sql } = await serving({
    'models/pages.sql': PAGES,
    'models/inlined.sql': `{{ config(materialized='ephemeral') }} select 1 as n`,
  });
  for (const [path, status, message] of [
    ['page/rows', 404, "Did you mean 'pages'"],
    ['%E0%A4/rows', 404, 'no model'],
    ['inlined/rows', 409, 'ephemeral'],
    ['pages/rows?limit=10001', 400, 'from 0 to 10000'],
    ['pages/rows?limit=1&limit=2', 400, 'more than once'],
    ['pages/rows?offset=-1', 400, 'whole number'],
    ['pages/rows?id=1', 400, "no parameter 'id'"],
    ['pages/rows?order=titel', 400, "Did you mean 'title'"],
    ['pages/rows?select=version()', 400, 'no column'],
    ['pages/rows?where=id=1', 400, 'COLUMN:OPERATOR:VALUE'],
    ['pages/rows?where=id:eq:one', 400, 'id takes a number'],
    ['pages/rows?where=seen_at:gt:2025-02-30', 400, 'ISO 8601'],
    ['pages/rows?where=seen_at:gt:soon', 400, 'ISO 8601'],
  ]) {
    expect(await request(`/api/models/${path}`), path).toMatchObject({
      status,
      json: { error: expect.stringContaining(message) },
    });
  }
  await sql('create or replace view pages as select 5 as added');
  expect((await request('/api/models/pages/rows?order=added')).json.rows).toEqual([{ added: 5 }]);
  await sql('drop view pages');
  expect((await request('/api/models/pages/rows')).status).toBe(503);
});

test('a query is stopped at its deadline, and only a SELECT is run', async () => {
  const warehouse = await testWarehouse();
  const run = (sql: string, ms?: number) =>
    new QueryGate(warehouse, ms).run({ sql, parameters: [] }, collectRows);
  await expect(run('select sum(hash(range)) from range(1000000000000)', 50)).rejects.toMatchObject({
    status: 504,
  });
  await expect(run('create table t (n int)')).rejects.toThrow('only a SELECT');
});

test('/count totals the seconds from start to end, both included', async () => {
  const { request } = await serving({
    'models/activity_per_second.sql': `select make_timestamp(s * 1000000) as starts_at, edits, delta_len
      from (values (99::bigint, 1, 1), (100, 2, -30), (101, 4, 10), (102, 8, 1000)) as t (s, edits, delta_len)`,
  });
  expect((await request('/count?start=100&end=101')).json).toEqual({ changes: 6, bytes: -20 });
  expect((await request('/count?start=500&end=500&_=1')).json).toEqual({ changes: 0, bytes: 0 });
  expect(await request('/count?start=0&end=864000&callback=$on_1')).toMatchObject({
    body: '$on_1({"changes":15,"bytes":981});',
    headers: { 'content-type': 'text/javascript; charset=utf-8' },
  });
  expect((await request('/count?start=0&end=864001')).status).toBe(413);
  const wrong = [
    '',
    'start=1',
    'start=&end=2',
    'start=1.5&end=2',
    'start=1e2&end=200',
    'start=2&end=1',
    'start=1700000000000&end=1700000000001',
  ];
  const callbacks = ['', 'a.b', 'alert(1)', '1a', 'a%0A'].map(
    (name) => `start=1&end=2&callback=${name}`,
  );
  for (const query of [...wrong, ...callbacks])
    expect((await request(`/count?${query}`)).status, query).toBe(400);
});
