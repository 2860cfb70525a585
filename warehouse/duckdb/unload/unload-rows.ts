import { join } from 'node:path';
import { quoteName, quoteText } from '../../../common/sql.js';
import type { Column, Pieces } from '../../rows.js';
import type { Unload, Unloaded } from '../../unload.js';
import type { Connection } from '../connection.js';
import { Database } from '../database.js';
import { unload } from './unload.js';

/**
 * `unload` for a warehouse that gives rows only through `query`. They pass through a scratch DuckDB
 * file, so every warehouse writes the same files. Column types must be ones that DuckDB can read.
 */
export async function unloadRows(
  pieces: Pieces,
  request: Omit<Unload, 'sql'>,
  signal?: AbortSignal,
): Promise<Unloaded> {
  const scratch = await Database.open({
    type: 'duckdb',
    name: 'scratch',
    path: join(request.folder, 'scratch.duckdb'),
    database: 'scratch',
    schema: 'main',
    threads: 1,
    settings: {},
  });
  try {
    return await scratch.withConnection(async (connection) => {
      const columns = await spool(connection, pieces);
      const sql = `select ${columns.map(typed).join(', ')} from spooled`;
      return unload(connection, { ...request, sql });
    }, signal);
  } finally {
    await scratch.close();
  }
}

/** Stores each row as a JSON list. */
async function spool(connection: Connection, pieces: Pieces): Promise<readonly Column[]> {
  await connection.run('create table spooled (cells varchar)');
  const appender = await connection.native.createAppender('spooled', 'main', 'scratch');
  let columns: readonly Column[] = [];
  try {
    for await (const piece of pieces) {
      columns = piece.columns;
      for (const row of piece.rows) {
        appender.appendVarchar(JSON.stringify(row));
        appender.endRow();
      }
    }
  } finally {
    appender.closeSync();
  }
  return columns;
}

function typed({ name, type }: Column, i: number): string {
  const path = quoteText(`$[${i}]`);
  const isNested = /\]$|^STRUCT/i.test(type);
  return `cast(cells ${isNested ? '->' : '->>'} ${path} as ${type}) as ${quoteName(name)}`;
}
