import { listRelations } from '../relations.js';
import { type Feed, batchAt, canFollow, isMostOf } from './feed.js';
import { savePlan } from './plans.js';
import { sourceOwner } from './sources.js';
import { OwnedTables } from './storage.js';
import type { Transaction } from './transaction.js';

/** Drops the logged rows that every reader has passed, and the sources that nobody reads. */
export async function trimLogs(transaction: Transaction): Promise<void> {
  const { books } = transaction;
  for (const table of books.tables()) {
    const { upkeep } = table;
    if (upkeep)
      books.put({
        ...table,
        upkeep: { ...upkeep, feed: await trimmed(transaction, table.key, table.key, upkeep.feed) },
      });
  }
  for (const [key, source] of books.sources) {
    if (books.followersOf(key).length > 0 && books.table(key) === undefined) {
      books.sources.set(key, {
        ...source,
        feed: await trimmed(transaction, key, sourceOwner(key), source.feed),
      });
    } else {
      books.sources.delete(key);
      await new OwnedTables(transaction, sourceOwner(key)).dropAll();
    }
  }
}

/** For a name that is about to become a plain table or view. */
export async function forgetDynamicTable(transaction: Transaction, key: string): Promise<void> {
  if (transaction.books.table(key) === undefined) return;
  transaction.books.remove(key);
  await savePlan(transaction, key, undefined);
  await new OwnedTables(transaction, key).dropAll();
}

/** Frees what was stored for the tables whose names have been dropped, unless something reads them. */
export async function forgetDropped(transaction: Transaction): Promise<void> {
  const { books, connection } = transaction;
  const existing = await listRelations(connection);
  for (const { key } of books.tables().toReversed()) {
    if (!existing.has(key) && books.readersOf(key).length === 0)
      await forgetDynamicTable(transaction, key);
  }
  await trimLogs(transaction);
}

/** A reader so far behind that it would rebuild anyway, such as a suspended one, holds nothing back. */
async function trimmed(
  transaction: Transaction,
  key: string,
  owner: string,
  feed: Feed,
): Promise<Feed> {
  if (feed.deleted === feed.horizon.deleted) return feed;
  const slowest = transaction.books
    .followersOf(key)
    .filter((reader) => canFollow(feed, reader) && !isMostOf(feed, batchAt(feed) - batchAt(reader)))
    .reduce((a, b) => (batchAt(a) <= batchAt(b) ? a : b), feed);
  if (slowest.deleted === feed.horizon.deleted) return feed;
  await transaction.connection.run(
    `delete from ${new OwnedTables(transaction, owner).log} where _deleted_in < ${batchAt(slowest)}`,
  );
  return { ...feed, horizon: { ...feed.horizon, deleted: slowest.deleted } };
}
