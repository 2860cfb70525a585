import { type DuckDBResult, StatementType } from '@duckdb/node-api';
import { UsageError } from '../../common/errors.js';
import type { Rows } from '../rows.js';
import type { Connection } from './connection.js';
import type { Database } from './database.js';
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
  return (await onlyReads(connection, sql)) ? run() : database.modelLock.run(run);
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
