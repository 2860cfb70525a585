import { type DuckDBConnection, DuckDBInstance } from '@duckdb/node-api';

/** DuckDB with nothing of wikiflow around it. `work` attaches the files that it needs. */
export async function withPlainDuckDb<T>(work: (db: DuckDBConnection) => Promise<T>): Promise<T> {
  const instance = await DuckDBInstance.create(':memory:', {
    autoinstall_known_extensions: 'false',
  });
  const connection = await instance.connect();
  try {
    await connection.run(`set timezone = 'UTC'`);
    return await work(connection);
  } finally {
    connection.closeSync();
    instance.closeSync();
  }
}
