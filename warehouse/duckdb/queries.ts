import { type DuckDBResult, StatementType } from '@duckdb/node-api';
import { UsageError, WikiflowError } from '../../common/errors.js';
import type { BoundSelect, Rows } from '../rows.js';
import type { Connection } from './connection.js';
import type { Database } from './database.js';
import { forgetDropped } from './dynamic/change-logs.js';
import { withBooks } from './dynamic/transaction.js';
import { toPlainValue } from './values.js';

const WRITE_TO_VIEW =
  /^\w+ Error: (Can only (delete from|update) base table|.* is not an? table$)/m;

/** Runs a user's SQL on a connection of its own, so that nothing it sets or leaves open lasts. */
export async function* runQuery(
  database: Database,
  sql: string | BoundSelect,
  signal?: AbortSignal,
): AsyncGenerator<Rows> {
  if (typeof sql === 'string' && sql.trim() === '') throw new UsageError('there is no SQL to run.');
  const connection = await database.connect(signal);
  try {
    const result = await start(database, connection, sql).catch(explainRefusal);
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
  sql: string | BoundSelect,
): Promise<DuckDBResult> {
  if (typeof sql !== 'string') return connection.attempt(() => runBound(connection, sql));
  const select = await prepareSelect(connection, sql);
  if (select !== undefined) return connection.attempt(select);
  const mentions = (name: string): boolean =>
    sql.toLowerCase().includes(name.toLowerCase().replaceAll('"', '""'));
  return database.modelLock.run(async () => {
    await expectChanges(database, mentions);
    const result = await connection.attempt(() => runToLast(connection, sql));
    if (mentions('drop')) {
      // A transaction that the SQL left open would be lost anyway, and might be in the way.
      await connection.native.run('rollback').catch(() => undefined);
      await withBooks(database, forgetDropped);
    }
    return result;
  });
}

async function runBound(
  { native }: Connection,
  { sql, parameters }: BoundSelect,
): Promise<DuckDBResult> {
  const statement = await native.prepare(sql);
  try {
    if (statement.statementType !== StatementType.SELECT)
      throw new Error('only a SELECT takes parameters.');
    statement.bind([...parameters]);
    return await statement.run();
  } finally {
    statement.destroySync();
  }
}

/**
 * SQL can write only to what it names, unless it takes a whole database or schema. That is noted
 * first, in case the process dies midway.
 */
async function expectChanges(
  database: Database,
  mentions: (name: string) => boolean,
): Promise<void> {
  await withBooks(database, async ({ books }) =>
    books.suspectSources(({ relation }) => [relation.name, 'database', 'cascade'].some(mentions)),
  );
  if (['create', 'drop', 'alter', 'database'].some(mentions)) database.catalog.forgetRelations();
  if (mentions('books')) database.committedBooks = undefined;
  if (['macro', 'function', 'load', 'import', 'attach'].some(mentions))
    database.catalog.forgetFunctions();
}

/** Of several statements, DuckDB would give the first result. The last is the one that is meant. */
async function runToLast({ native }: Connection, sql: string): Promise<DuckDBResult> {
  const statements = await native.extractStatements(sql).catch(() => undefined);
  if (statements === undefined || statements.count === 1) return native.run(sql);
  for (let i = 0; ; i++) {
    const statement = await statements.prepare(i);
    const result = await statement.run().finally(() => statement.destroySync());
    if (i === statements.count - 1) return result;
  }
}

function explainRefusal(error: unknown): never {
  if (!(error instanceof WikiflowError) || !WRITE_TO_VIEW.test(error.message)) throw error;
  throw new WikiflowError(
    `a dynamic table or a view cannot be written to. Change its model, or what it reads.\n${error.message}`,
  );
}

/** What runs the SQL, unless it might write. */
async function prepareSelect(
  { native }: Connection,
  sql: string,
): Promise<(() => Promise<DuckDBResult>) | undefined> {
  try {
    const statements = await native.extractStatements(sql);
    if (statements.count !== 1) return undefined;
    const statement = await statements.prepare(0);
    if (statement.statementType === StatementType.SELECT)
      return () => statement.run().finally(() => statement.destroySync());
    statement.destroySync();
    return undefined;
  } catch {
    // It will fail the same way when it is run, with a better message.
    return () => native.run(sql);
  }
}
