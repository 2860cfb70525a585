import { type DuckDBResult, StatementType } from '@duckdb/node-api';
import { UsageError } from '../../common/errors.js';
import type { Rows } from '../rows.js';
import type { Connection } from './connection.js';
import type { Database } from './database.js';
import { withBooks } from './dynamic/transaction.js';
import { toPlainValue } from './values.js';

/** Runs a user's SQL on a connection of its own, so that nothing it sets or leaves open lasts. */
export async function* runQuery(
  database: Database,
  sql: string,
  signal?: AbortSignal,
): AsyncGenerator<Rows> {
  if (sql.trim() === '') throw new UsageError('there is no SQL to run.');
  const connection = await database.connect(signal);
  try {
    const result = await start(database, connection, sql);
    const names = result.deduplicatedColumnNames();
    const columns = names.map((name, i) => ({ name, type: result.columnType(i).toString() }));
    // Even a result without rows tells its columns.
    yield { columns, rows: [] };
    for (;;) {
      const chunk = await connection.attempt(() => result.fetchChunk());
      if (chunk === null || chunk.rowCount === 0) return;
      yield { columns, rows: chunk.convertRows(toPlainValue) };
    }
  } finally {
    connection.close();
  }
}

/**
 * Results are computed whole before their first row is given. A streamed result would hold its
 * snapshot open for as long as its reader dawdles, and ends quietly if a later row fails.
 */
async function start(
  database: Database,
  connection: Connection,
  sql: string,
): Promise<DuckDBResult> {
  const run = (): Promise<DuckDBResult> => connection.attempt(() => connection.native.run(sql));
  if (await onlyReads(connection, sql)) return run();
  return database.modelLock.run(async () => {
    await expectChanges(database, sql.toLowerCase());
    return run();
  });
}

/** SQL can write only to what it names. That is noted first, in case the process dies midway. */
async function expectChanges(database: Database, sql: string): Promise<void> {
  const isNamed = (name: string): boolean => sql.includes(name.toLowerCase().replaceAll('"', '""'));
  await withBooks(database, async ({ books }) =>
    books.suspectSources(({ relation }) => isNamed(relation.name)),
  );
  database.catalog.forgetRelations();
  if (['macro', 'function', 'load', 'import', 'attach'].some(isNamed))
    database.catalog.forgetFunctions();
}

async function onlyReads(connection: Connection, sql: string): Promise<boolean> {
  try {
    const statements = await connection.native.extractStatements(sql);
    if (statements.count !== 1) return false;
    const statement = await statements.prepare(0);
    const isSelect = statement.statementType === StatementType.SELECT;
    statement.destroySync();
    return isSelect;
  } catch {
    // It will fail the same way when it is run, with a better message.
    return true;
  }
}
