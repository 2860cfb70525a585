import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { packageRoot } from '../../common/package.js';
import { query, start, succeed } from '../support/cli.js';
import { tempFolder } from '../support/folders.js';
import { smallProject } from '../support/project.js';
import { newTopic, sharedBroker } from './broker.js';

const broker = sharedBroker();
const options = { env: broker.env };

test('the example turns five orders into the three southern ones', async () => {
  const project = tempFolder();
  cpSync(join(packageRoot(), 'examples/orders'), project, { recursive: true });
  // A broker that outlives the tests has the topics of an earlier run.
  await broker.admin(async (admin) => {
    const topics = (await admin.listTopics()).filter((topic) =>
      /^(southern_)?orders\b/.test(topic),
    );
    if (topics.length > 0) await admin.deleteTopics({ topics });
  });
  await succeed(
    project,
    ['ingest', 'orders.ndjson', '--to', 'kafka', '--topic', 'orders'],
    options,
  );
  await succeed(
    project,
    ['load', '--topic', 'orders', '--table', 'orders', '--until-caught-up'],
    options,
  );
  await succeed(project, ['build'], options);

  const messages = (await broker.read('southern_orders')).sort(
    (a, b) => Number(a.key) - Number(b.key),
  );
  expect(messages.map(({ key, payload }) => [key, JSON.parse(payload)])).toEqual([
    ['1', { order_id: 1, item: 'filter coffee', state: 'TN', state_name: 'Tamil Nadu' }],
    ['2', { order_id: 2, item: 'cardamom', state: 'KL', state_name: 'Kerala' }],
    ['4', { order_id: 4, item: 'mango pickle', state: 'AP', state_name: 'Andhra Pradesh' }],
  ]);
});

test('a watcher publishes rows, tombstones and whole results, and resumes after a kill', async () => {
  const [rows, whole] = [newTopic('rows'), newTopic('whole')];
  const dynamic = (publish: string) =>
    `{{ config(materialized='dynamic_table', target_lag='1 second', publish=${publish}) }}`;
  const project = smallProject({
    'models/totals.sql': `${dynamic(`{'topic': '${rows}', 'key': 'shop'}`)} select shop, sum(n) as n from sales group by 1`,
    'models/shops.sql': `${dynamic(`{'topic': '${whole}', 'as': 'stats'}`)} select shop from {{ ref('totals') }} order by 1`,
  });
  const latest = (topic: string) => () =>
    broker.read(topic).then(
      (messages) => Object.fromEntries(messages.map(({ key, payload }) => [key, payload])),
      () => ({}),
    );
  const patiently = { timeout: 60_000, interval: 500 };

  await query(project, `create table sales as from (values ('a', 1), ('b', 2)) t(shop, n)`);
  const watcher = start(project, ['refresh', '--watch'], options);
  await expect
    .poll(latest(whole), patiently)
    .toEqual({ stats: '{"stats":[{"shop":"a"},{"shop":"b"}]}' });
  await query(project, `insert into sales values ('a', 10)`);
  await expect
    .poll(latest(rows), patiently)
    .toEqual({ a: '{"shop":"a","n":11}', b: '{"shop":"b","n":2}' });

  watcher.child.kill('SIGKILL');
  await watcher.exited;
  await query(project, `delete from sales where shop = 'b'`);
  await succeed(project, ['refresh']);
  await succeed(project, ['refresh'], options);
  expect(await latest(rows)()).toEqual({ a: '{"shop":"a","n":11}', b: null });
  expect(await latest(whole)()).toEqual({ stats: '{"stats":[{"shop":"a"}]}' });
});
