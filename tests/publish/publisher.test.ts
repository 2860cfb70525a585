import { expect, test } from 'vitest';
import { WikiflowError } from '../../common/errors.js';
import { silentLogger } from '../../common/log.js';
import { rowMessages } from '../../publish/topics/messages.js';
import { PublishLoop } from '../../publish/topics/publish-loop.js';
import { Publisher } from '../../publish/topics/publisher.js';
import { testWarehouse } from '../support/warehouse.js';

const { signal } = new AbortController();
const TOTALS = { model: 'totals', relation: { schema: 'main', name: 'totals' }, topic: 'out' };

/** The topic here is a list. tests/services/publish.test.ts uses a real broker. */
async function shop() {
  const warehouse = await testWarehouse();
  await warehouse.sql(`create table sales as from (values ('a', 1), ('b', 2)) t(shop, amount)`);
  await warehouse.define(
    'totals',
    'select shop, sum(amount) as total from sales group by 1 order by 1',
  );
  const topic = { messages: [], isDown: false };
  const start = () =>
    new Publisher(warehouse, async (_topic, messages) => {
      if (topic.isDown) throw new WikiflowError('the broker is down');
      topic.messages.push(...messages);
    });
  const change = async (sql: string) => {
    await warehouse.sql(sql);
    await warehouse.refresh('totals');
  };
  return { topic, start, change };
}

test('changed rows are keyed, a lost key gets a tombstone, and a restart sends what is owed', async () => {
  const { topic, start, change } = await shop();
  const publication = { ...TOTALS, key: ['shop'] };
  expect(await start().publish(publication, signal)).toBe(2);

  topic.isDown = true;
  await change(`insert into sales values ('a', 10)`);
  const loop = new PublishLoop(start(), silentLogger);
  expect(await loop.publishEach([publication], signal)).toBe(false);
  await change(`delete from sales where shop = 'b'`);
  topic.isDown = false;
  await start().publish(publication, signal);

  expect(topic.messages.slice(2)).toEqual([
    { key: 'a', value: '{"shop":"a","total":11}' },
    { key: 'b', value: null },
  ]);
  expect(await start().publish(publication, signal)).toBe(0);
});

test('the whole result is one message, sent when it differs', async () => {
  const { topic, start, change } = await shop();
  const [publisher, publication] = [start(), { ...TOTALS, as: 'stats' }];
  await publisher.publish(publication, signal);
  await publisher.publish(publication, signal);
  await change('delete from sales');
  await publisher.publish(publication, signal);
  expect(topic.messages.map(({ value }) => value)).toEqual([
    '{"stats":[{"shop":"a","total":1},{"shop":"b","total":2}]}',
    '{"stats":[]}',
  ]);
});

test('different keys never give the same text', () => {
  const columns = [
    { name: 'a', type: 'VARCHAR' },
    { name: 'b', type: 'BIGINT' },
  ];
  const rows = [
    [null, 1],
    ['\\N', 2],
    ['null', 3],
    ['', null],
  ];
  const keys = (key: string[]) =>
    rowMessages({ ...TOTALS, key }, { columns, rows }).map((m) => m.key);
  expect(keys(['a'])).toEqual(['\\N', '\\\\N', 'null', '']);
  expect(keys(['b', 'a'])).toEqual(['[1,null]', '[2,"\\\\N"]', '[3,"null"]', '[null,""]']);
});
