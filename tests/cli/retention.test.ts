import { expect, test } from 'vitest';
import { run as prune } from '../../cli/commands/prune.js';
import { run as refresh } from '../../cli/commands/refresh.js';
import { DAY, MINUTE } from '../../common/duration.js';
import { silentLogger } from '../../common/log.js';
import { loadProject } from '../../runner/project/load-project.js';
import { keepPruned } from '../../runner/refresh/retention.js';
import { inProcess } from '../support/in-process.js';
import { dynamic, openShop } from './shop.js';

/** A raw table with one event of each age, and a model that counts them. */
async function withEvents(...ages: number[]) {
  const shop = await openShop({
    'models/sources.yml':
      'sources:\n  - name: raw\n    loader: wikiflow\n    schema: main\n    tables: [{ name: events }]\n',
    'models/total.sql': dynamic(`select count(*) as n from {{ source('raw', 'events') }}`),
  });
  await shop.actions();
  const rows = ages.map((age) => `('{"CreateTime":${Date.now() - age}}', '{}')`);
  await shop.sql(`insert into events values ${rows.join(', ')}`);
  await shop.actions();
  return { ...shop, kept: async () => (await shop.sql('from events')).length };
}

test('prune deletes by the time of receipt, and models follow incrementally', async () => {
  const { call, sql, actions } = await withEvents(9 * DAY, 8 * DAY, DAY);
  expect((await call(prune, { olderThan: '7 days' })).stdout).toBe('Deleted 2 rows from events.\n');
  expect(await actions()).toEqual({ total: 'incremental' });
  expect(await sql('from total')).toEqual([{ n: 1 }]);
  await call(prune, { olderThan: '1h', table: 'main.events' });
  expect(await actions()).toEqual({ total: 'incremental' });
  expect(await sql('from total')).toEqual([{ n: 0 }]);
});

test('a wrong call deletes nothing', async () => {
  const { folder, call, kept } = await withEvents(DAY);
  await expect(async () => call(prune, {})).rejects.toThrow('--older-than or WIKIFLOW_RETENTION');
  await expect(call(prune, { olderThan: '7' })).rejects.toThrow("such as '30 days'");
  await expect(call(prune, { olderThan: '1h', table: 'nope' })).rejects.toThrow('no table named');
  await expect(call(prune, { olderThan: '1h', table: 'total' })).rejects.toThrow('not a raw table');
  const keepingNothing = inProcess(folder, { WIKIFLOW_RETENTION: '0 days' });
  await expect(keepingNothing(refresh, [], { due: true })).rejects.toThrow('Unset it');
  expect(await kept()).toBe(1);
});

test('retention is off by default; refresh --due applies it once a row has overstayed', async () => {
  const { folder, call, kept } = await withEvents(9 * DAY, 2 * DAY + 10 * MINUTE, DAY);
  const cron = (retention: string) =>
    inProcess(folder, { WIKIFLOW_RETENTION: retention })(refresh, [], { due: true });
  await call(refresh, [], { due: true });
  expect(await kept()).toBe(3);
  await cron('7 days');
  expect(await kept()).toBe(2);
  await cron('2 days');
  expect(await kept()).toBe(2);
});

test('a lasting process prunes rows as they age', async () => {
  const { folder, warehouse, kept } = await withEvents(50 * MINUTE, 30 * MINUTE, 0);
  const project = await loadProject({ projectDir: folder, env: {}, log: silentLogger });
  const stop = new AbortController();
  const counts: number[] = [];
  let time = Date.now();
  const sleep = async () => {
    if (counts.push(await kept()) === 5) stop.abort();
    time += 20 * MINUTE;
  };
  await keepPruned(project, warehouse, {
    retention: 60 * MINUTE,
    log: silentLogger,
    signal: stop.signal,
    clock: { now: () => time, sleep },
  });
  expect(counts).toEqual([3, 2, 1, 1, 0]);
});
