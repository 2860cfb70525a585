import { quoteName } from '../../common/sql.js';
import { type Relation, relationSql } from '../relation.js';
import type { SeedData, SeedType } from '../seed.js';
import type { Ddl } from './ddl.js';
import { quoteText } from './sql-text.js';

const TYPES: Record<SeedType, string> = {
  boolean: 'boolean',
  integer: 'bigint',
  float: 'double',
  date: 'date',
  timestamp: 'timestamp_ntz',
  text: 'varchar',
};
/** Snowflake advises under 1 MB for a statement, and has allowed 16,384 rows after `values`. */
const STATEMENT = { bytes: 800_000, rows: 16_000 };

/**
 * Lends `use` a SELECT of the seed's rows. They wait as text in a temporary table, so that the seed
 * is replaced in one statement, and a declared type may be any that Snowflake can cast to.
 */
export async function withSeedQuery(
  ddl: Ddl,
  { relation, data }: { readonly relation: Relation; readonly data: SeedData },
  use: (query: string) => Promise<void>,
  signal?: AbortSignal,
): Promise<void> {
  const cells = relationSql({ ...relation, name: `${relation.name}__WIKIFLOW_CELLS` });
  const asText = data.columns.map((_, i) => `c${i} varchar`);
  const typed = data.columns.map(
    ({ name, type, declaredType }, i) =>
      `cast(c${i} as ${declaredType ?? TYPES[type]}) as ${columnName(name)}`,
  );
  await ddl.createSchemaFor(relation);
  await ddl.run(`create or replace temporary table ${cells} (${asText.join(', ')})`, signal);
  for (const values of ddl.isDryRun ? [] : inBatches(data.rows)) {
    await ddl.run(`insert into ${cells} values\n${values.join(',\n')}`, signal);
  }
  await use(`select ${typed.join(', ')} from ${cells}`);
  await ddl.run(`drop table ${cells}`, signal);
}

/** A plain name must answer to its unquoted spelling, as it does on DuckDB. */
function columnName(name: string): string {
  return quoteName(/^[a-z_][\w$]*$/i.test(name) ? name.toUpperCase() : name);
}

function* inBatches(rows: SeedData['rows']): Generator<string[]> {
  let batch: string[] = [];
  let bytes = 0;
  for (const row of rows) {
    const values = `(${row.map((cell) => (cell === null ? 'null' : quoteText(cell))).join(', ')})`;
    batch.push(values);
    bytes += Buffer.byteLength(values);
    if (bytes < STATEMENT.bytes && batch.length < STATEMENT.rows) continue;
    yield batch;
    [batch, bytes] = [[], 0];
  }
  if (batch.length > 0) yield batch;
}
