import { subquery } from '../../../common/sql.js';
import type { DynamicTable, Refresh } from '../../dynamic-table.js';
import { relationSql } from '../../relation.js';
import { forgetFingerprint } from '../builds.js';
import { makeRoomFor } from '../catalog.js';
import type { Connection } from '../connection.js';
import { storageSql } from './store.js';

/** Brings one table up to the transaction's snapshot. */
export async function refreshTable(
  connection: Connection,
  { key, relation, sql }: DynamicTable,
): Promise<Pick<Refresh, 'action' | 'reason'> & { rows: number }> {
  await connection.run(`create or replace table ${storageSql(key)} as ${subquery(sql)}`);
  await makeRoomFor(connection, relation);
  await forgetFingerprint(connection, key);
  await connection.run(`create view ${relationSql(relation)} as from ${storageSql(key)}`);
  const { rows } = await connection.one<{ rows: number }>(
    `select count(*) as rows from ${storageSql(key)}`,
  );
  return { action: 'full', rows };
}
