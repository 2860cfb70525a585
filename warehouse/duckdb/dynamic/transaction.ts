import type { Connection } from '../connection.js';
import type { Database } from '../database.js';
import { Books } from './books.js';

/** One transaction on models, under the model lock. */
export interface Transaction {
  readonly database: Database;
  readonly connection: Connection;
  /** Saved with the commit. */
  readonly books: Books;
}

/** The caller holds the model lock. */
export async function withBooks<T>(
  database: Database,
  work: (transaction: Transaction) => Promise<T>,
  signal?: AbortSignal,
): Promise<T> {
  try {
    return await database.transaction(async (connection) => {
      // A transaction that deletes keeps checkpoints from renumbering rows until it ends, so
      // from here on a `rowid` holds still. This first statement also takes the snapshot.
      await connection.run('delete from _wikiflow.books where id is null');
      const books = await Books.load(connection);
      const result = await work({ database, connection, books });
      await books.save(connection);
      return result;
    }, signal);
  } catch (error) {
    database.catalog.forgetRelations();
    throw error;
  }
}
