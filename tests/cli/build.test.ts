import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { query, succeed, wikiflow } from '../support/cli.js';
import { writeFiles } from '../support/folders.js';
import { smallProject } from '../support/project.js';

const dynamic = (sql: string) =>
  `{{ config(materialized='dynamic_table', target_lag='1 hour') }}\n${sql}`;

const shop = (files = {}) =>
  smallProject({
    'seeds/orders.csv': 'id,state,amount\n1,TN,10\n2,KL,20\n3,TN,5\n',
    'models/cleaned.sql': `{{ config(materialized='ephemeral') }} select * from {{ ref('orders') }}`,
    'models/large.sql': `select * from {{ ref('cleaned') }} where amount >= 10`,
    'models/by_state.sql': dynamic(
      `select state, sum(amount) as total from {{ ref('large') }} group by 1`,
    ),
    'models/overall.sql': dynamic(`select sum(total) as total from {{ ref('by_state') }}`),
    'models/report.sql': `{{ config(materialized='table') }} select * from {{ ref('overall') }}`,
    'models/schema.yml':
      'models:\n  - name: large\n    columns:\n      - name: id\n        data_tests: [unique]\n',
    ...files,
  });

async function actions(folder: string, ...args: string[]) {
  const { stdout } = await wikiflow(folder, ['refresh', '--json', ...args]);
  return Object.fromEntries(
    JSON.parse(stdout).map(({ model, action }: Record<string, string>) => [model, action]),
  );
}

test('build makes every materialisation, and query reads them by ref', async () => {
  const folder = shop();
  await succeed(folder, ['build']);
  expect(await query(folder, `from {{ ref('report') }}`)).toEqual([{ total: 30 }]);
  expect(await succeed(folder, ['show', '-s', 'cleaned', '--limit', '1', '--output', 'csv'])).toBe(
    'id,state,amount\n1,TN,10\n',
  );
  expect(await succeed(folder, ['ls', '-s', 'by_state+'])).toBe('by_state\noverall\nreport\n');
  expect(await succeed(folder, ['debug'])).toMatch(/ok +connection/);
});

test('compile writes SQL without making a database', async () => {
  const folder = shop();
  await succeed(folder, ['compile']);
  expect(readFileSync(join(folder, 'target/compiled/shop/models/overall.sql'), 'utf8')).toContain(
    '"main"."by_state"',
  );
  expect(existsSync(join(folder, 'data'))).toBe(false);
});

test('refresh builds what is missing, and rebuilds the readers of a changed definition', async () => {
  const folder = shop();
  expect(await actions(folder)).toEqual({ by_state: 'full', overall: 'full' });
  writeFiles(folder, {
    'models/large.sql': `select * from {{ ref('cleaned') }} where amount >= 5`,
  });
  await succeed(folder, ['refresh', 'overall']);
  expect(await query(folder, 'from overall')).toEqual([{ total: 35 }]);
});

test('a failed build keeps the old rows and skips its readers', async () => {
  const folder = shop();
  await succeed(folder, ['build']);
  writeFiles(folder, {
    'models/by_state.sql': dynamic(`select state::int as total from {{ ref('large') }}`),
  });
  const { status, stdout, stderr } = await wikiflow(folder, ['build']);
  expect(status).toBe(1);
  expect(stderr).toMatch(/models\/by_state.sql: Conversion Error/);
  expect(stdout).toMatch(/skipped .* overall/);
  expect(await actions(folder)).toEqual({ by_state: 'failed', overall: 'skipped' });
  expect(await query(folder, 'select count(*) as n from by_state')).toEqual([{ n: 2 }]);
});

test('a failing test stops the models that read what it tests', async () => {
  const folder = shop({ 'seeds/orders.csv': 'id,state,amount\n1,TN,10\n1,KL,20\n' });
  const { status, stdout } = await wikiflow(folder, ['build']);
  expect(status).toBe(1);
  expect(stdout).toMatch(/fail .* unique_large_id .* 1 failing row/);
  expect(stdout).toMatch(/skipped .* by_state/);
});

test('suspend, resume and --due decide what a refresh takes', async () => {
  const folder = shop();
  await succeed(folder, ['build']);
  expect(await actions(folder, '--due')).toEqual({});
  await succeed(folder, ['suspend', 'by_state']);
  expect(await actions(folder)).toEqual({ by_state: 'skipped', overall: 'skipped' });
  expect(JSON.parse(await succeed(folder, ['status', '--json']))).toMatchObject([
    { model: 'by_state', state: 'suspended', target_lag_seconds: 3600, rows: 2 },
    { model: 'overall', state: 'held' },
  ]);
  await succeed(folder, ['resume', 'by_state']);
  expect(Object.values(await actions(folder))).not.toContain('skipped');
});

test.for([
  [['refresh', 'overal'], "Did you mean 'overall'?"],
  [['suspend', 'large'], "materialized as 'view'"],
  [['biuld'], 'Did you mean build?'],
  [['ingest', '--max-events', 'ten'], 'whole number'],
  [['status', '--project-dir', 'nowhere'], 'no folder nowhere'],
] as const)('%j is a wrong call', async ([args, message]) => {
  expect(await wikiflow(shop(), [...args])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining(message),
  });
});

test("strangers' text stays text in a terminal and in a spreadsheet", async () => {
  const sql = `select '=cmd()' as title, -1 as n, chr(27) || '[2J' as comment, '' as blank, null as missing`;
  expect(await succeed(shop(), ['query', sql])).toContain('\\x1b[2J');
  expect(await succeed(shop(), ['query', sql, '--format', 'csv'])).toContain(
    `'=cmd(),-1,\x1b[2J,"",\n`,
  );
});
