import { quoteName } from '../../common/sql.js';
import { type Relation, relationSql } from '../relation.js';
import type { SeedData, SeedType } from '../seed.js';
import type { Connection } from './connection.js';

const TYPES: Record<SeedType, string> = {
  boolean: 'boolean',
  integer: 'bigint',
  float: 'double',
  date: 'date',
  timestamp: 'timestamp',
  text: 'varchar',
};

/** Cells go in as text and are cast in SQL, so that a declared type may be any that DuckDB has. */
export async function createSeed(
  connection: Connection,
  relation: Relation,
  { columns, rows }: SeedData,
): Promise<number> {
  const asText = columns.map(({ name }) => `${quoteName(name)} varchar`);
  await connection.run(`create temp table seed_cells (${asText.join(', ')})`);
  const appender = await connection.native.createAppender('seed_cells', 'main', 'temp');
  for (const row of rows) {
    for (const cell of row) {
      if (cell === null) appender.appendNull();
      else appender.appendVarchar(cell);
    }
    appender.endRow();
  }
  appender.closeSync();

  const typed = columns.map(
    ({ name, type, declaredType }) =>
      `cast(${quoteName(name)} as ${declaredType ?? TYPES[type]}) as ${quoteName(name)}`,
  );
  return connection.run(
    `create table ${relationSql(relation)} as select ${typed.join(', ')} from temp.seed_cells`,
  );
}
