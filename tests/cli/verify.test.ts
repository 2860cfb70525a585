import { expect, test } from 'vitest';
import { builder } from '../../cli/commands/build.js';
import { run as verify } from '../../cli/commands/verify.js';
import { dynamic, openShop } from './shop.js';

/** Builds one model, and gives a way to write to the table behind its name. */
async function built(select: string, mode?: string) {
  const shop = await openShop({
    'models/m.sql': dynamic(select.replace('orders', `{{ ref('orders') }}`), mode),
  });
  expect(await shop.actions()).toEqual({ m: 'full' });
  const [view] = await shop.sql(`select sql from duckdb_views() where view_name = 'm'`);
  const definition = String(view!.sql);
  const stored = /_wikiflow\."[^"]+"/.exec(definition)![0];
  const damage = (sql: string) =>
    shop.sql(
      sql
        .replaceAll('STORED', stored)
        .replace(
          /<(\w+)>/g,
          (_, name) => new RegExp(`(\\w+) AS "?${name}\\b`).exec(definition)![1]!,
        ),
    );
  return { ...shop, damage };
}

test('a damaged table exits 1 with the rows that differ, and the advice mends it', async () => {
  const { call, damage } = await built('select state, sum(amount) as total from orders group by 1');
  expect(await call(verify, [], {})).toMatchObject({ status: 0, stdout: 'm equals its SELECT.\n' });
  await damage(`update STORED set <total> = 16 where <state> = 'TN'`);

  const { status, stdout, stderr } = await call(verify, [], {});
  expect(status).toBe(1);
  expect(stdout).toMatch(/m DIFFERS[^]*SELECT +TN +15\ntable +TN +16\n/);
  expect(stdout).not.toContain('KL');
  expect(stderr).toContain('wikiflow run --full-refresh -s m');
  expect(JSON.parse((await call(verify, [], { json: true })).stdout)).toMatchObject([
    { model: 'm', verdict: 'differs', only_in_table: 1, only_in_select: 1 },
  ]);

  await call(builder('run'), { fullRefresh: true, select: ['m'] });
  expect((await call(verify, [], {})).status).toBe(0);
});

test('a repeated row is a difference, and a long list is cut short', async () => {
  const { call, damage } = await built('select state from orders, range(10)');
  await damage('insert into STORED from STORED');
  expect((await call(verify, [], {})).stdout).toMatch(/30 rows only in the table[^]*10 more rows/);
});

test('floats may differ by rounding, and by no more', async () => {
  const { verdicts, damage } = await built(
    'select state, avg(amount / 3) as mean from orders group by 1',
  );
  await damage('update STORED set <mean> = <mean> * (1 + 1e-13)');
  expect(await verdicts()).toEqual({ m: 'equal' });
  await damage('update STORED set <mean> = <mean> * (1 + 1e-7)');
  expect(await verdicts()).toEqual({ m: 'differs' });
});

test('ties excuse another choice of rows, but not a missing row', async () => {
  const { call, verdicts, damage } = await built(
    'select id, state from orders order by state desc limit 1',
  );
  // Orders 1 and 3 tie, and the SELECT gives one of them.
  const seen = [(await verdicts()).m];
  await damage('update STORED set <id> = 4 - <id>');
  seen.push((await verdicts()).m);
  expect(seen.toSorted()).toEqual(['equal', 'ties']);
  expect((await call(verify, [], {})).status).toBe(0);
  await damage('delete from STORED');
  expect(await verdicts()).toEqual({ m: 'differs' });
});

test('a limit without ties in the data excuses nothing', async () => {
  const { verdicts, damage } = await built('select id, amount from orders order by amount limit 1');
  await damage('update STORED set <id> = 2');
  expect(await verdicts()).toEqual({ m: 'differs' });
});

test("refresh_mode 'full' excuses nothing", async () => {
  const { verdicts, damage } = await built('select id, amount from orders', 'full');
  await damage('update STORED set <amount> = 0');
  expect(await verdicts()).toEqual({ m: 'differs' });
});

test('the clock stands still for a comparison, and chance is reported as such', async () => {
  const { call, verdicts } = await openShop({
    'models/clocked.sql': dynamic(`select id, now() as seen from {{ ref('orders') }}`),
    'models/lucky.sql': dynamic(`select id, random() as luck from {{ ref('orders') }}`),
  });
  expect(await verdicts()).toEqual({ clocked: 'equal', lucky: 'volatile' });
  expect(await call(verify, ['lucky'], {})).toMatchObject({
    status: 0,
    stdout: expect.stringContaining('lucky cannot be compared'),
  });
});

test('a table that cannot be refreshed exits 1', async () => {
  const { call, sql } = await built('select amount::tinyint as amount from orders');
  await sql(`insert into orders values (4, 'TN', 1000)`);
  expect(await call(verify, [], {})).toMatchObject({
    status: 1,
    stdout: expect.stringMatching(/m was not compared: Conversion Error/),
  });
});
