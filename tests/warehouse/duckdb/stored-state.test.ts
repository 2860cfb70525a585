import { expect, test } from 'vitest';
import { testWarehouse } from '../../support/warehouse.js';

/** Orders, their totals by shop, and two readers of those. */
async function setUp() {
  const warehouse = await testWarehouse();
  await warehouse.sql('create table orders as select range % 3 as shop, 1 as amount from range(9)');
  await warehouse.define('totals', 'select shop, sum(amount) as total from orders group by 1');
  for (const name of ['quick', 'slow'])
    await warehouse.define(name, 'select sum(total) as n from totals', {
      upstreams: ['main.totals'],
    });

  /** The rows in the tables of `_wikiflow` whose names match. */
  async function storedRows(pattern: string) {
    const tables = await warehouse.sql(
      `select table_name from duckdb_tables() where table_name similar to '${pattern}'`,
    );
    expect(tables).not.toEqual([]);
    const all = tables.map(({ table_name }) => `select 1 from _wikiflow."${table_name}"`);
    return (await warehouse.sql(all.join(' union all '))).length;
  }
  return { ...warehouse, storedRows };
}

test('a log is kept for a suspended reader, and trimmed once every reader has passed', async () => {
  const { sql, refresh, setSuspended, storedRows } = await setUp();
  await setSuspended('main.slow', true);
  for (const change of ['insert into orders values (0, 5)', 'delete from orders where shop = 1']) {
    await sql(change);
    await refresh('quick');
  }
  expect(await storedRows('main.totals#log')).toBe(2);
  expect(await sql('from slow')).toEqual([{ n: 9 }]);

  await setSuspended('main.slow', false);
  expect(await refresh('slow')).toEqual({ totals: 'no_data', slow: 'incremental' });
  expect(await sql('from slow')).toEqual([{ n: 11 }]);
  expect(await storedRows('.*#log')).toBe(0);
});

test('a reader that has missed most of a table holds no log, and is rebuilt', async () => {
  const { sql, define, refresh, storedRows } = await setUp();
  await sql('create table many as from range(60000)');
  for (const name of ['keen', 'idle']) await define(name, 'select count(*) as n from many');
  await sql('delete from many where range >= 10');
  await refresh('keen');
  expect(await storedRows('.*#log')).toBe(0);
  expect(await refresh('idle')).toEqual({ idle: 'full' });
  expect(await sql('from idle')).toEqual([{ n: 10 }]);
});

test('dropping a reader releases the log that it held', async () => {
  const { sql, refresh, storedRows } = await setUp();
  await sql('delete from orders where shop = 1');
  await refresh('quick');
  expect(await storedRows('.*#log')).toBe(1);
  await sql('begin; drop view slow');
  expect(await storedRows('.*#log')).toBe(1);
  await sql('drop view slow');
  expect(await storedRows('.*#log')).toBe(0);
});

test('stored totals stay at one row for each group', async () => {
  const { sql, refresh, storedRows } = await setUp();
  const atFirst = await storedRows('main.totals#.*');
  for (let i = 0; i < 10; i++) {
    await sql('insert into orders select range, 1 from range(3)');
    expect(await refresh('quick', 'slow')).toMatchObject({ totals: 'incremental' });
  }
  expect(await storedRows('main.totals#.*')).toBe(atFirst);
});

test('the name that users query has just the columns of the model, and refuses writes', async () => {
  const { sql } = await setUp();
  for (const write of [
    'insert into quick values (1)',
    'update quick set n = 0',
    'delete from quick',
    'truncate quick',
  ])
    await expect(sql(write), write).rejects.toThrow('cannot be written to');
  expect(await sql('from quick')).toEqual([{ n: 9 }]);
});

test('a dropped or replaced name that others read comes back at the next refresh', async () => {
  const { sql, refresh } = await setUp();
  for (const change of ['drop view totals', 'create or replace view totals as select 0 as total']) {
    await sql(change);
    expect(await refresh('quick')).toEqual({ totals: 'full', quick: 'full' });
    expect(await sql('from quick')).toEqual([{ n: 9 }]);
  }
});
