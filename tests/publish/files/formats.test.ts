import { readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { builder } from '../../../cli/commands/build.js';
import { run as query } from '../../../cli/commands/query.js';
import { unloadRows } from '../../../warehouse/duckdb/unload/unload-rows.js';
import { FILE_FORMATS } from '../../../warehouse/unload.js';
import { wikiflow } from '../../support/cli.js';
import { tempFolder } from '../../support/folders.js';
import { AWKWARD, exportingShop } from './support.js';

async function awkwardShop() {
  const shop = await exportingShop();
  await shop.sql(`create table t as ${AWKWARD}`);
  return shop;
}

describe('values', () => {
  it.each([false, true])('are spelled in CSV as query spells them (exact: %s)', async (exact) => {
    const { exportTo, read, call } = await awkwardShop();
    await exportTo('t', 't.csv', { exact });
    expect(read('t.csv')).toBe((await call(query, 'from t', { format: 'csv', exact })).stdout);
    expect(read('t.csv').includes(`,'=1+1,-5,`)).toBe(!exact);
    expect(read('t.csv').includes(`,'=formula,`)).toBe(!exact);
  });

  it('are spelled in NDJSON as query spells them', async () => {
    const { exportTo, read, sql } = await awkwardShop();
    await exportTo('t', 't.jsonl');
    const lines = read('t.jsonl').trimEnd().split('\n');
    const rows = lines.map((line) => JSON.parse(line));
    expect(rows).toEqual(await sql('from t'));
    expect(rows[0]).toMatchObject({ big: '9007199254740993', zoned: '2025-02-01T01:30:00.000Z' });
  });

  it('come back from Parquet unchanged', async () => {
    const { exportTo, at, sql } = await awkwardShop();
    await exportTo('t', 't.parquet');
    expect(await sql(`from '${at('t.parquet')}'`)).toEqual(await sql('from t'));
    const [types] = await sql(`select typeof(huge) a, typeof(list) b from '${at('t.parquet')}'`);
    expect(types).toEqual({ a: 'DECIMAL(38,0)', b: 'BIGINT[]' });
  });

  it('keep nanoseconds, JSON and rarer types', async () => {
    const { exportTo, read, sql } = await exportingShop();
    await sql(`create table t as select '2025-01-31 00:00:00.000000001'::timestamp_ns as item,
      'infinity'::timestamp as _0, '{"a":\n [1]}'::json as doc, union_value(n := 1) as either,
      [1, 2]::int[2] as pair, 0.1::float as single, '@x'::enum('@x') as choice`);
    await exportTo('t', 't.ndjson');
    expect(JSON.parse(read('t.ndjson'))).toEqual({
      item: '2025-01-31T00:00:00.000000001Z',
      _0: 'infinity',
      doc: { a: [1] },
      either: { n: 1 },
      pair: [1, 2],
      single: Math.fround(0.1),
      choice: '@x',
    });
    await exportTo('t', 't.csv');
    expect(read('t.csv')).toMatch(/,0\.1,'@x\n$/);
  });

  it.each(FILE_FORMATS)('give the same %s when they arrive through query', async (format) => {
    const { warehouse } = await awkwardShop();
    const sql = 'select * exclude (map) from t';
    const request = { layout: { format, gzip: false, exact: false }, folder: tempFolder() };
    const [direct, passed] = [
      await warehouse.unload({ ...request, sql }),
      await unloadRows(warehouse.query(sql), request),
    ].map(({ files }) => files.map(({ path }) => readFileSync(path, 'latin1')));
    expect(passed).toEqual(direct);
  });
});

describe('export', () => {
  it('writes gzipped TSV, in which NULL differs from empty text', async () => {
    const { exportTo, at, sql } = await exportingShop();
    await sql(`create table t as select null::varchar a, '' b, e'x\\ty' c, '+cmd' d, 'p,q' e`);
    await exportTo('t', 't.tsv.gz');
    const text = gunzipSync(readFileSync(at('t.tsv.gz'))).toString();
    expect(text).toBe(`a\tb\tc\td\te\n\t""\t"x\ty"\t'+cmd\tp,q\n`);
  });

  it('takes seeds, views and ephemeral models, and prints to standard output', async () => {
    const { exportTo, read, call, folder } = await exportingShop({
      'models/none.sql': `select * from {{ ref('orders') }} where false`,
      'models/most.sql': `{{ config(materialized='ephemeral') }} select max(amount) m from {{ ref('orders') }}`,
    });
    await expect(exportTo('none', 'x.csv')).rejects.toThrow('none is not built');
    await call(builder('build'), {});
    await exportTo('none', 'none.csv');
    expect(read('none.csv')).toBe('id,state,amount\n');
    await exportTo('most', 'most.csv');
    expect(read('most.csv')).toBe('m\n20\n');
    expect(await wikiflow(folder, ['export', 'orders', '--to', '-'])).toEqual({
      status: 0,
      stdout: read('seeds/orders.csv'),
      stderr: '',
    });
  });

  it('leaves the earlier file, and nothing else, when a row fails', async () => {
    const { exportTo, read, list, sql } = await exportingShop({ 'out/t.csv': 'earlier' });
    await sql(
      `create view t as select if(range < 9000, range, error('bad row')) n from range(9001)`,
    );
    await expect(exportTo('t', 'out/t.csv')).rejects.toThrow('bad row');
    expect([list('out'), read('out/t.csv')]).toEqual([['t.csv'], 'earlier']);
  });

  it('says what is wrong with a call', async () => {
    const { exportTo, sql } = await exportingShop();
    await sql(`create table t as select 1 n, current_date as day`);
    for (const [name, to, flags, message] of [
      ['ordres', 'o.csv', {}, "Did you mean 'orders'?"],
      ['t', 't.xlsx', {}, 'names no format'],
      ['t', 't.csv', { format: 'tsv' }, 'is named like csv'],
      ['t', 't.parquet.gz', {}, 'compressed already'],
      ['t', 'out', { partitionBy: 'n' }, 'it is INTEGER, not a date'],
      ['t', 'out', { partitionBy: 'dya' }, "Did you mean 'day'?"],
      ['t', 'dbt_project.yml', { onlyNew: true, format: 'csv' }, 'a file is in the place'],
      ['t', 'data/wikiflow.duckdb', { format: 'csv' }, 'part of the database'],
      ['t', 'ftp://127.0.0.1/t.csv', {}, '--to takes'],
      ['t', 's3://bucket/t.csv', {}, 'needs AWS_ACCESS_KEY_ID'],
    ] as const) {
      await expect(async () => exportTo(name, to, flags)).rejects.toThrow(message);
    }
  });
});
