import { expect, test } from 'vitest';
import { testWarehouse } from '../support/warehouse.js';

test('two keys with one hash stay two groups, for the table and for its reader', async () => {
  const warehouse = await testWarehouse();
  const [low, high] = ['1::hugeint', '(1::hugeint << 64)'];
  expect(await warehouse.sql(`select hash(${low}) = hash(${high}) as collide`)).toEqual([
    { collide: true },
  ]);
  await warehouse.sql(`create table t as from (values (${low}, 1), (${high}, 2)) v(k, n)`);
  await warehouse.define('middles', 'select k, median(n) as n from t group by k');
  await warehouse.define('total', 'select sum(n::integer) as n from middles', {
    upstreams: ['main.middles'],
  });

  await warehouse.sql(`insert into t values (${low}, 5)`);
  expect(await warehouse.refresh('total')).toEqual({
    middles: 'incremental',
    total: 'incremental',
  });
  expect(await warehouse.sql('select n from middles order by k')).toEqual([{ n: 3 }, { n: 2 }]);
  expect(await warehouse.sql('from total')).toEqual([{ n: 5 }]);
});

test('a refresh that touches many groups merges them all', async () => {
  const warehouse = await testWarehouse();
  await warehouse.sql('create table t as select range::varchar as k from range(30000)');
  await warehouse.define('counts', 'select k, count(*) as n from t group by k');
  await warehouse.sql('insert into t select range from range(20000, 35000)');
  expect(await warehouse.refresh('counts')).toEqual({ counts: 'incremental' });
  expect(
    await warehouse.sql('select n, count(*) as keys from counts group by n order by n'),
  ).toEqual([
    { n: 1, keys: 25_000 },
    { n: 2, keys: 10_000 },
  ]);
});

test('expressions over groups are stored with the groups, and reach their reader', async () => {
  const warehouse = await testWarehouse();
  await warehouse.sql(`create table t as from (values ('a', 1), ('b', 2)) v(k, n)`);
  const sql =
    'select upper(k) as k, twice + 1 as n from (select k, 2 * sum(n) as twice from t group by k)';
  await warehouse.define('odd', sql);
  await warehouse.define('total', 'select sum(n) as n from odd', { upstreams: ['main.odd'] });
  await warehouse.sql(`insert into t values ('a', 4); delete from t where k = 'b'`);
  expect(await warehouse.refresh('total')).toEqual({ odd: 'incremental', total: 'incremental' });
  expect(await warehouse.sql('from odd')).toEqual([{ k: 'A', n: 11 }]);
  expect(await warehouse.sql('from total')).toEqual([{ n: 11 }]);
  const stored = `from duckdb_tables() where regexp_matches(table_name, '^main.odd#[0-9]')`;
  expect(await warehouse.sql(stored)).toHaveLength(1);
});
