import { once } from 'node:events';
import { expect, test } from 'vitest';
import { Client } from '../../server/push/client.js';
import { streamServer } from '../support/stream-server.js';
import { PATIENT, clientOf, dynamic, serving } from './serving.js';

const SHOP = {
  'models/totals.sql': dynamic('select count(*) as n from orders'),
  'models/doubled.sql': `select 2 * n as n, 'a\n\nb' as note from {{ ref('totals') }}`,
};
const before = 'create table orders as select 1 as id';

test('a query runs once for all of its clients, when what it reads has changed', async () => {
  const ingest = { received: 0, status: () => ({ stored: 0 }) };
  const { listen, request, sql, warehouse, pipeline, queries } = await serving(SHOP, {
    before,
    ingest,
  });
  const refresh = async () =>
    pipeline.noteRefreshes(await warehouse.refreshDynamicTables(['main.totals']));
  const streams = await Promise.all(Array.from({ length: 20 }, () => listen('doubled?limit=5')));
  const seen = () => streams.map(({ rows }) => rows.at(-1)?.rows[0].n);
  await expect.poll(seen, PATIENT).toEqual(Array(20).fill(2));
  expect(streams[0].rows[0]).toMatchObject({
    query: 'doubled?limit=5',
    rows: [{ note: 'a\n\nb' }],
  });
  expect(streams[19].models).toHaveLength(1);

  queries.length = 0;
  await refresh();
  await sql('insert into orders values (2)');
  await refresh();
  await expect.poll(seen, PATIENT).toEqual(Array(20).fill(4));
  expect(queries).toHaveLength(1);

  for (const stream of streams) stream.close();
  await expect
    .poll(async () => (await request('/metrics')).body)
    .toContain('wikiflow_push_queries 0');
  await sql('insert into orders values (3)');
  await refresh();
  await request('/api/status');
  expect(queries).toHaveLength(1);
});

test('serve pushes what somebody else refreshes, and one wrong query spoils no other', async () => {
  const { listen, request, sql, warehouse } = await serving(SHOP, { before });
  const stream = await listen('totals', 'nothing', 'totals?order=m');
  await expect.poll(() => stream.rows, PATIENT).toHaveLength(1);
  await sql('insert into orders values (2)');
  await warehouse.refreshDynamicTables(['main.totals']);
  await expect.poll(() => stream.rows.at(-1).rows, PATIENT).toEqual([{ n: 2 }]);
  expect(stream.rows_error.map(({ query, status }) => [query, status])).toEqual([
    ['nothing', 404],
    ['totals?order=m', 400],
  ]);
  expect(stream.status[0]).toMatchObject({
    simulated: false,
    ingest: null,
    models: [{ model: 'totals', state: 'active' }],
  });
  expect((await request('/api/events?rows=totals%3Flimit%3Dall')).status).toBe(400);
});

test('a client that stops reading is dropped', async () => {
  let client: Client;
  const { url } = await streamServer((response) => (client = new Client(response)));
  const response = (await clientOf(url).open('/')).pause().on('error', () => {});
  client.send(Buffer.alloc(16 * 1024 * 1024), 0);
  client.send(Buffer.from(':\n\n'), 1000);
  expect(client.wasSlow).toBe(false);
  client.send(Buffer.from(':\n\n'), 20_000);
  expect(client.wasSlow).toBe(true);
  await once(response.resume().socket, 'close');
});
