import { expect, test } from 'vitest';
import { fileTarget, testWarehouse } from '../../support/warehouse.js';

test('values arrive as plain data, exactly', async () => {
  const warehouse = await testWarehouse();
  const [row] = await warehouse.sql(`select
    3219900521::bigint as safe, 9007199254740993::bigint as unsafe, sum(2) as total,
    12.50 as price, 12345678901234567.89 as precise, timestamp '2024-08-22 04:03:29' as time,
    timestamptz '1969-12-31 23:59:59.000001-02' as zoned, 'infinity'::timestamp as never,
    date '2024-08-22' as day, [1::bigint] as list, {a: 1::hugeint} as struct, 1 as safe`);
  expect(row).toEqual({
    safe: 3219900521,
    unsafe: '9007199254740993',
    total: 2,
    price: 12.5,
    precise: '12345678901234567.89',
    time: '2024-08-22T04:03:29.000Z',
    zoned: '1970-01-01T01:59:59.000001Z',
    never: 'infinity',
    day: '2024-08-22',
    list: [1],
    struct: { a: 1 },
    'safe:1': 1,
  });
});

test('a database in a later format is refused', async () => {
  const target = fileTarget();
  const warehouse = await testWarehouse(target);
  await warehouse.sql('update _wikiflow.format set version = 99');
  await warehouse.close();
  await expect(testWarehouse(target)).rejects.toThrow(/is in format 99.*Upgrade wikiflow/);
});

test('a dynamic table shows its own columns and refuses writes', async () => {
  const warehouse = await testWarehouse();
  await warehouse.define('one', 'select 1 as n; -- the end');
  expect(await warehouse.sql('from one')).toEqual([{ n: 1 }]);
  await expect(warehouse.sql('insert into one values (2)')).rejects.toThrow('not an table');
});

test('tables refreshed together read one snapshot while rows keep landing', async () => {
  const warehouse = await testWarehouse();
  const raw = { schema: 'main', name: 'raw' };
  await warehouse.createRawTables([raw]);
  await warehouse.define('first', 'select count(*) as n from raw');
  await warehouse.define('second', 'select count(record_content) as n from raw');
  const batch = { records: [{ content: Buffer.from('{}') }], rejects: [] };
  let isLanding = true;
  const landing = (async () => {
    for (let i = 0; i < 150; i++) await warehouse.land(raw, batch);
    isLanding = false;
  })();
  const seen = new Set();
  while (isLanding) {
    await warehouse.refresh('first', 'second');
    const [counts] = await warehouse.sql('select first.n as a, second.n as b from first, second');
    expect(counts!.a).toBe(counts!.b);
    seen.add(counts!.a);
  }
  await landing;
  expect(seen.size).toBeGreaterThan(1);
});

test('several statements give the result of the last, and stop at an error', async () => {
  const { sql } = await testWarehouse();
  expect(await sql('select 1 as n; create table t as select 2 as n; from t')).toEqual([{ n: 2 }]);
  expect(await sql('pivot t on n using count(*)')).toEqual([{ 2: 1 }]);
  await expect(sql(`select 'x'::int; drop table t`)).rejects.toThrow('Conversion Error');
  expect(await sql('from t')).toHaveLength(1);
});
