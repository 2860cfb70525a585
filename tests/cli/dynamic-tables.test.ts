import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { builder } from '../../cli/commands/build.js';
import { run as explain } from '../../cli/commands/explain.js';
import { run as refresh } from '../../cli/commands/refresh.js';
import { run as status } from '../../cli/commands/status.js';
import { writeFiles } from '../support/folders.js';
import { ORDERS, byModel, dynamic, openShop } from './shop.js';

const TOTALS = `select state, sum(amount) as total from {{ ref('orders') }} group by 1`;
const RAW = {
  'models/sources.yml':
    'sources:\n  - name: raw\n    loader: wikiflow\n    schema: main\n    tables: [{ name: events }]\n',
};
const MEDIAN = `select median(length(record_content)) as size from {{ source('raw', 'events') }}`;

test('explain lists the stages, as text and as JSON, without building the model', async () => {
  const { call, warehouse } = await openShop({ 'models/totals.sql': dynamic(TOTALS) });
  expect((await call(explain, 'totals', {})).stdout).toMatch(
    /^totals refreshes incrementally\.\n\n1\. +linear +read orders[^]*2\. +aggregate +group by state\n +\w/,
  );
  expect(JSON.parse((await call(explain, 'totals', { json: true })).stdout)).toMatchObject([
    { stage: expect.stringContaining('read orders'), strategy: 'linear' },
    { stage: 'group by state', strategy: 'aggregate', reason: expect.stringContaining('totals') },
  ]);
  expect(await warehouse.listDynamicTables()).toEqual([]);
});

test("refresh_mode 'incremental' refuses a full pass, and explain says what to change", async () => {
  const { call } = await openShop({
    ...RAW,
    'models/strict.sql': dynamic(MEDIAN, 'incremental'),
    'models/lenient.sql': dynamic(MEDIAN),
    'models/totals.sql': dynamic(TOTALS, 'incremental'),
  });
  const result = await call(refresh, [], { json: true });
  expect(result.status).toBe(1);
  expect(byModel(result.stdout, 'action')).toEqual({
    strict: 'failed',
    lenient: 'full',
    totals: 'full',
  });
  expect(result.stderr).toMatch(/strict failed: .*needs a full pass: median/);
  expect((await call(explain, 'strict', {})).stdout).toMatch(/reads a source whole[^]*Cheaper: /);
});

test("refresh reports what it did, and refresh_mode 'full' always reads everything", async () => {
  const { call, sql, actions, expectAllEqual } = await openShop({
    'models/totals.sql': dynamic(TOTALS),
    'models/whole.sql': dynamic(TOTALS, 'full'),
  });
  expect(await actions()).toEqual({ totals: 'full', whole: 'full' });
  expect(await actions()).toMatchObject({ totals: 'no_data' });
  await sql(`insert into orders values (4, 'AP', 1)`);
  expect(JSON.parse((await call(refresh, [], { json: true })).stdout)).toMatchObject([
    { model: 'totals', action: 'incremental', duration_ms: expect.any(Number) },
    { model: 'whole', action: 'full', reason: expect.stringContaining('refresh_mode') },
  ]);
  expect(byModel((await call(status, { json: true })).stdout, 'refresh_mode')).toEqual({
    totals: 'incremental',
    whole: 'full',
  });
  await expectAllEqual();
});

test('a changed seed is followed by its difference, and one with new columns by a rebuild', async () => {
  const { folder, sql, actions } = await openShop({ 'models/totals.sql': dynamic(TOTALS) });
  await actions();
  writeFiles(folder, { 'seeds/orders.csv': ORDERS.replace('2,KL,20', '2,TN,1') });
  expect(await actions()).toEqual({ totals: 'incremental' });
  expect(await sql('from totals')).toEqual([{ state: 'TN', total: 16 }]);
  writeFiles(folder, { 'seeds/orders.csv': 'amount,state\n2.5,AP\n' });
  expect(await actions()).toEqual({ totals: 'full' });
  expect(await sql('from totals')).toEqual([{ state: 'AP', total: 2.5 }]);
});

test('an upstream may be rebuilt as it is, or as any other kind', async () => {
  const { folder, sql, actions } = await openShop({
    'models/total.sql': dynamic(`select sum(amount) as n from {{ ref('scaled') }}`),
  });
  const kinds = ['table', 'view', 'dynamic_table', 'ephemeral', 'dynamic_table', 'table'];
  for (const [i, kind] of kinds.flatMap((kind) => [kind, kind]).entries()) {
    const select = `select amount * ${i} as amount from {{ ref('orders') }}`;
    writeFiles(folder, {
      'models/scaled.sql':
        kind === 'dynamic_table'
          ? dynamic(select)
          : `{{ config(materialized='${kind}') }}${select}`,
    });
    await actions();
    expect(await sql('from total'), kind).toEqual([{ n: 35 * i }]);
  }
});

test('a model added late starts from what is there, and disturbs no other', async () => {
  const { folder, sql, actions } = await openShop({ 'models/totals.sql': dynamic(TOTALS) });
  await actions();
  await sql(`delete from orders where id = 1`);
  writeFiles(folder, {
    'models/late.sql': dynamic(`select sum(total) as n from {{ ref('totals') }}`),
  });
  expect(await actions()).toEqual({ totals: 'incremental', late: 'full' });
  await sql(`delete from orders where id = 2`);
  expect(await actions()).toEqual({ totals: 'incremental', late: 'incremental' });
  expect(await sql('from late')).toEqual([{ n: 5 }]);
});

test('a removed model keeps its rows until the drop that status suggests frees everything', async () => {
  const { folder, call, sql, actions } = await openShop({ 'models/totals.sql': dynamic(TOTALS) });
  const stored = () => sql(`select table_name from duckdb_tables() where table_name like '%#%'`);
  await actions();
  rmSync(join(folder, 'models/totals.sql'));
  expect(await actions()).toEqual({});
  expect(await sql('from totals')).toHaveLength(2);
  expect(await stored()).not.toEqual([]);

  const { stderr } = await call(status, {});
  expect(stderr).toContain('totals is no longer in the project');
  await sql(/query '(.*)'/.exec(stderr)![1]!);
  expect(await stored()).toEqual([]);
  expect((await call(status, {})).stderr).toBe('');
});

test('refresh creates the views over dynamic tables, and no table that reads them', async () => {
  const { call, warehouse } = await openShop({
    'models/totals.sql': dynamic(TOTALS),
    'models/states.sql': `select count(*) > 0 as has_states from {{ ref('totals') }}`,
    'models/copy.sql': `{{ config(materialized='table') }} select * from {{ ref('totals') }}`,
    'models/over_copy.sql': `select * from {{ ref('copy') }}`,
  });
  expect(await call(refresh, [], {})).toMatchObject({ status: 0 });
  expect(await warehouse.sql('from states')).toEqual([{ has_states: true }]);
  await expect(warehouse.sql('from copy')).rejects.toThrow('does not exist');
});

test('run loads a seed that was never loaded, and leaves one that was', async () => {
  const { call, folder, warehouse } = await openShop({
    'seeds/sizes.csv': 'size\nS\n',
    'models/size_list.sql': `select * from {{ ref('sizes') }}`,
  });
  const run = () => call(builder('run'), { select: ['size_list'] });
  expect(await run()).toMatchObject({ status: 0 });
  writeFiles(folder, { 'seeds/sizes.csv': 'size\nXL\n' });
  await run();
  expect(await warehouse.sql('from size_list')).toEqual([{ size: 'S' }]);
});
