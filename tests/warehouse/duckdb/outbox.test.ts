import { expect, test } from 'vitest';
import { testWarehouse } from '../../support/warehouse.js';

const TOTALS = 'select shop, sum(amount)::bigint as total from sales group by shop';

async function shop() {
  const warehouse = await testWarehouse();
  await warehouse.sql(
    `create table sales as from (values ('a', 1), ('b', 2), (null, 3)) t(shop, amount)`,
  );
  await warehouse.define('totals', TOTALS);
  /** Delivers and clears one outbox. */
  async function take(name = 'totals', key?: string[]) {
    const outbox = await warehouse.fillOutbox({ name, relation: { schema: 'main', name }, key });
    if (outbox === undefined) return undefined;
    const read = async ({ sql }) => (await warehouse.sql(`${sql} order by all`)).map(Object.values);
    const taken = { added: await read(outbox.added), removed: await read(outbox.removed) };
    expect([outbox.added.count, outbox.removed.count]).toEqual([
      taken.added.length,
      taken.removed.length,
    ]);
    await warehouse.clearOutbox(name, outbox.sequence);
    return taken;
  }
  async function change(sql: string) {
    await warehouse.sql(sql);
    await warehouse.refresh('totals');
  }
  return { warehouse, take, change };
}

test('the first outbox holds every row, and later ones the changed rows and lost keys', async () => {
  const { take, change } = await shop();
  expect((await take('totals', ['SHOP']))?.added).toHaveLength(3);
  expect(await take('totals', ['shop'])).toBeUndefined();
  await change(`insert into sales values ('a', 10), ('c', 5)`);
  await change(`delete from sales where shop is null or shop = 'c'`);
  expect(await take('totals', ['shop'])).toEqual({ added: [['a', 11]], removed: [[null]] });
});

test('an outbox stays the same until it is cleared, so a row that came and went is taken back', async () => {
  const { warehouse, take, change } = await shop();
  await take('totals', ['shop']);
  await change(`insert into sales values ('c', 5)`);
  const relation = { schema: 'main', name: 'totals' };
  await warehouse.fillOutbox({ name: 'totals', relation, key: ['shop'] });
  await change(`delete from sales where shop = 'c'`);
  expect(await take('totals', ['shop'])).toEqual({ added: [['c', 5]], removed: [] });
  expect(await take('totals', ['shop'])).toEqual({ added: [], removed: [['c']] });
});

test('a rebuilt model sends only what differs', async () => {
  const { warehouse, take } = await shop();
  await take('totals', ['shop']);
  await warehouse.define('totals', `${TOTALS} having total <> 2`);
  expect(await take('totals', ['shop'])).toEqual({ added: [], removed: [['b']] });
});

test('a plain table is compared, and equal rows each count', async () => {
  const { warehouse, take } = await shop();
  await take('sales');
  await warehouse.sql(
    `insert into sales values ('a', 1), ('a', 1); delete from sales where shop = 'b'`,
  );
  expect((await take('sales'))?.added).toEqual([
    ['a', 1],
    ['a', 1],
  ]);
  expect(await take('sales')).toBeUndefined();
  await warehouse.unsubscribe('sales');
  expect((await take('sales'))?.added).toHaveLength(4);
});

test('a raw table sends the rows landed since', async () => {
  const { warehouse, take } = await shop();
  const land = (text: string) =>
    warehouse.land(
      { schema: 'main', name: 'raw' },
      { records: [{ content: Buffer.from(text) }], rejects: [] },
    );
  await land('{"n":1}');
  await take('raw');
  await land('{"n":2}');
  await warehouse.refresh('totals');
  expect((await take('raw'))?.added.map(([, content]) => content)).toEqual(['{"n":2}']);
});

test('an outbox that a living process is delivering is given to no other', async () => {
  const { warehouse } = await shop();
  const subscription = { name: 'totals', relation: { schema: 'main', name: 'totals' } };
  const DEAD = 2 ** 30;
  expect(await warehouse.fillOutbox({ ...subscription, holder: DEAD })).toBeDefined();
  expect(await warehouse.fillOutbox({ ...subscription, holder: process.pid })).toBeDefined();
  expect(await warehouse.fillOutbox({ ...subscription, holder: process.ppid })).toBeUndefined();
});

test('a key that is no column is named', async () => {
  const { take } = await shop();
  await expect(take('totals', ['shops'])).rejects.toThrow(
    "the key 'shops' is not a column of totals. Did you mean 'shop'?",
  );
});
