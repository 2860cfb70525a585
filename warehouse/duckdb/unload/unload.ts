import { mkdtemp, readdir } from 'node:fs/promises';
import { join } from 'node:path';
import { type DuckDBType, DuckDBTypeId } from '@duckdb/node-api';
import { defuse } from '../../../common/csv.js';
import { UsageError } from '../../../common/errors.js';
import { quoteName, quoteText, subquery } from '../../../common/sql.js';
import { didYouMean } from '../../../common/suggest.js';
import type { Layout, Unload, Unloaded, UnloadedFile } from '../../unload.js';
import type { Connection } from '../connection.js';
import { TIMESTAMPS, asCell, asJson, asParquet } from './spelling.js';

const DAY_COLUMN = '_wikiflow_day';
/** Hive's name for the partition of NULL, which Spark, Athena and Arrow read too. */
const NO_DAY = '__HIVE_DEFAULT_PARTITION__';
/** Each thread holds one whole, so DuckDB's default is too much for rows of several kilobytes. */
const ROW_GROUP_ROWS = 32_768;

interface Field {
  readonly name: string;
  readonly type: DuckDBType;
  /** Refers to it by position, so that no name can clash with those that the spelling uses. */
  readonly sql: string;
}

/** Writes a SELECT's rows with `copy`, which streams them. */
export async function unload(
  connection: Connection,
  { sql, layout, folder }: Unload,
): Promise<Unloaded> {
  const fields = await fieldsOf(connection, sql);
  const source = `${subquery(sql)} as source(${fields.map((field) => field.sql).join(', ')})`;
  // A call that is repeated must not meet the files of the first.
  const path = join(await mkdtemp(join(folder, 'unload-')), 'rows');
  const copy = (columns: string[], options: string[]): Promise<number> =>
    connection.run(
      `copy (select ${[...selectList(fields, layout), ...columns].join(', ')} from ${source})
       to ${quoteText(path)} (${[...formatOptions(layout), ...options].join(', ')})`,
    );
  if (layout.partitionBy === undefined) return { rows: await copy([], []), files: [{ path }] };

  const field = dateField(fields, layout.partitionBy);
  const rows = await copy(
    [`coalesce(strftime(${field.sql}::date, '%Y-%m-%d'), '${NO_DAY}') as ${DAY_COLUMN}`],
    // The ending keeps unfinished files out of a reader's `**/*.csv`.
    [`partition_by (${DAY_COLUMN})`, `file_extension 'partial'`],
  );
  return { rows, files: rows === 0 ? [] : await partitionsIn(path, partitionKey(field, fields)) };
}

async function fieldsOf(connection: Connection, sql: string): Promise<Field[]> {
  const empty = await connection.attempt(() =>
    connection.native.run(`select * from ${subquery(sql)} limit 0`),
  );
  return empty.columnNames().map((name, i) => ({ name, type: empty.columnType(i), sql: `_${i}` }));
}

function selectList(fields: readonly Field[], { format, exact }: Layout): string[] {
  if (format === 'ndjson') {
    const members = fields.map(({ name, sql, type }) => `${quoteText(name)}, ${asJson(sql, type)}`);
    return [`json_object(${members.join(', ')})`];
  }
  return fields.map(({ name, sql, type }) =>
    format === 'parquet'
      ? `${asParquet(`source.${sql}`, type)} as ${quoteName(name)}`
      : `${asCell(`source.${sql}`, type, exact)} as ${quoteName(exact ? name : defuse(name))}`,
  );
}

function formatOptions({ format, gzip }: Layout): string[] {
  if (format === 'parquet') {
    return ['format parquet', 'compression zstd', `row_group_size ${ROW_GROUP_ROWS}`];
  }
  const dialect = {
    csv: `header, delimiter ','`,
    tsv: `header, delimiter '\t'`,
    // One column that is never quoted.
    ndjson: `header false, delimiter '\x01', quote '', escape ''`,
  }[format];
  return ['format csv', dialect, `compression ${gzip ? 'gzip' : `'none'`}`];
}

function dateField(fields: readonly Field[], wanted: string): Field {
  const dates = fields.filter(
    ({ type }) => type.typeId === DuckDBTypeId.DATE || TIMESTAMPS.has(type.typeId),
  );
  const isWanted = ({ name }: Field): boolean => name.toLowerCase() === wanted.toLowerCase();
  const field = dates.find(isWanted);
  if (field) return field;
  const other = fields.find(isWanted);
  const names = dates.map(({ name }) => name);
  throw new UsageError(
    other
      ? `cannot partition by '${wanted}': it is ${other.type.toString()}, not a date or a timestamp.`
      : `cannot partition by '${wanted}': there is no such column.${didYouMean(wanted, names)}`,
  );
}

/** Readers add it as a column, so it must differ from those in the files. */
function partitionKey({ name }: Field, fields: readonly Field[]): string {
  let key = `${name.replace(/[^\p{L}\p{N}]+/gu, '_').replace(/^_/, '')}_date`.replace(/^_/, '');
  while (fields.some((field) => field.name.toLowerCase() === key.toLowerCase())) key += '_';
  return key;
}

async function partitionsIn(root: string, key: string): Promise<UnloadedFile[]> {
  const files: UnloadedFile[] = [];
  for (const folder of (await readdir(root)).sort()) {
    const partition = key + folder.slice(DAY_COLUMN.length);
    for (const name of (await readdir(join(root, folder))).sort()) {
      files.push({ path: join(root, folder, name), partition });
    }
  }
  return files;
}
