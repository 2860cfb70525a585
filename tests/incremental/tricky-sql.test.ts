import { readFileSync } from 'node:fs';
import { beforeAll, expect, test } from 'vitest';
import { messageOf } from '../../common/errors.js';
import { openTestWarehouse } from '../support/warehouse.js';
import { differenceSql } from './difference.js';

/** One crowded catalog is slower than a few small ones. */
const WAREHOUSES = 8;

const rowsOf = (values: string) => `
  select id, a, b::bigint as b, s, x::double as x, (id / 8)::decimal(9, 3) as d,
    case when a is not null then range(a + 1) end as l, {p: a, q: s} as st, map {'k': b} as m
  from (values ${values}) as given(id, a, b, s, x)`;

const SETUP = `
  create table t as ${rowsOf(`
    (1, 1, 1, 'p', '0.5'), (2, 1, 2, 'P', 'inf'), (3, 2, 0, '7', '-0.0'), (4, null, 1, null, null),
    (5, 0, null, '', '0.0'), (6, 2, -1, 'q', 'nan'), (7, 1, 2, 'p', '2'), (8, 3, 3, '7', '-1.5')`)};
  create table u as from (values (1, 'one'), (2, 'two'), (5, null)) as given(a, v);
  create table collated (word text collate nocase);
  insert into collated values ('p');
  create view uncased as select s collate nocase as s from t;
  create view by_hand(p) as select a + 1, ' AS ' as "x AS y" from t;
  create view by_hand_float as select a * 1.5e0 as p from t;
  create macro spread(n) as max(n) - min(n);
  create macro twice(n) as 2 * n;
  create macro mean(n) as sum(n) + 100;
  create macro joined(n) as string_agg(n, ',');
  create macro is_past(day) as day < current_date;
  create macro listed(n) as n in (select a from u);
  create macro rows_above(n) as table select id from t where a > n`;

const CHANGES = [
  `insert into t ${rowsOf("(9, 2, 2, 'q', 'nan'), (10, null, 0, '7', '-inf')")}`,
  "delete from t where id in (2, 6); insert into u values (null, 'none')",
  'update t set b = 7 where id = 7; delete from t where id > 8; delete from u where a = 2',
];

const text = readFileSync(new URL('tricky-sql.sql', import.meta.url), 'utf8');
const cases = [...text.matchAll(/^-- (incremental|top-n|full): (.+)\n([^]*?);$/gm)].map(
  ([, strategy, title, sql], i) => ({
    name: `model_${i}`,
    title: title!,
    sql: sql!,
    strategy: strategy!,
    faults: [] as unknown[],
    actions: [] as string[],
  }),
);

type Case = (typeof cases)[number];
type Warehouse = Awaited<ReturnType<typeof openTestWarehouse>>;

async function compare(warehouse: Warehouse, { name, sql, faults }: Case): Promise<void> {
  // As text too, since a set operation would cast away a difference in type.
  const asText = (query: string) => `select r::text from (${query}) as r`;
  faults.push(...(await warehouse.sql(differenceSql(asText(`from ${name}`), asText(sql)))));
}

async function play(warehouse: Warehouse, batch: readonly Case[]): Promise<void> {
  await warehouse.sql(SETUP);
  const defined = [];
  for (const one of batch) {
    try {
      const [built] = await warehouse.define(one.name, one.sql);
      if (built?.action === 'failed') throw new Error(built.reason);
      await compare(warehouse, one);
      defined.push(one);
    } catch (error) {
      one.faults.push(messageOf(error));
    }
  }
  for (const change of CHANGES) {
    await warehouse.sql(change);
    const refreshes = await warehouse.refreshDynamicTables(
      defined.map(({ name }) => `main.${name}`),
    );
    for (const one of defined) {
      const { action, reason } = refreshes.find(({ model }) => model === one.name)!;
      one.actions.push(reason === undefined ? action : `${action}: ${reason}`);
      await compare(warehouse, one).catch((error) => one.faults.push(messageOf(error)));
    }
  }
}

beforeAll(async () => {
  const playBatch = async (_: unknown, index: number) => {
    const warehouse = await openTestWarehouse();
    const batch = cases.filter((_, i) => i % WAREHOUSES === index);
    await play(warehouse, batch).finally(warehouse.close);
  };
  await Promise.all(Array.from({ length: WAREHOUSES }, playBatch));
}, 300_000);

test.for(cases.map((one) => [one.title, one] as const))('%s', ([, one]) => {
  const { strategy, faults, actions } = one;
  const costly = actions.filter((action) => action !== 'incremental' && action !== 'no_data');
  expect(faults, actions.join('\n')).toEqual([]);
  expect(strategy !== 'full' || costly.length > 0, 'it no longer falls back').toBe(true);
  const allowed = { full: /^full/, 'top-n': /^full: a leading row was deleted/ }[strategy];
  expect(costly.filter((action) => !allowed?.test(action))).toEqual([]);
});
