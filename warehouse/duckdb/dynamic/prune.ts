import { UsageError } from '../../../common/errors.js';
import { type Relation, relationKey, relationSql } from '../../relation.js';
import { GrowingTable } from './growing-table.js';
import { isRawShaped, sourceOwner, syncSource } from './sources.js';
import type { Transaction } from './transaction.js';

const RECEIVED_AT = `try(coalesce(record_metadata ->> '$.CreateTime', record_metadata ->> '$.LogAppendTime')::bigint)`;

/** Deletes the rows of a raw table that were received before a time. Gives their number. */
export async function pruneRaw(
  transaction: Transaction,
  table: Relation,
  receivedBefore: number,
): Promise<number> {
  const { connection, books } = transaction;
  const key = relationKey(table);
  if (!isRawShaped(await connection.describe(`from ${relationSql(table)}`)))
    throw new UsageError(`${table.name} is not a raw table.`);
  const isOld = `${RECEIVED_AT} < ${Math.floor(receivedBefore)}`;
  if (!books.sources.has(key))
    return connection.run(`delete from ${relationSql(table)} where ${isOld}`);

  const before = await syncSource(transaction, key);
  const after = await new GrowingTable(transaction, sourceOwner(key), before).delete(before, isOld);
  books.sources.set(key, after);
  return before.feed.rows - after.feed.rows;
}
