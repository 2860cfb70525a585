import { subquery } from '../../common/sql.js';
import { relationKey, relationSql } from '../relation.js';
import type { Build } from '../warehouse.js';
import type { Connection } from './connection.js';
import { forgetDynamicTable } from './dynamic/change-logs.js';
import type { Transaction } from './dynamic/transaction.js';
import { findRelation, listRelations, makeRoomFor } from './relations.js';
import { createSeed } from './seeds.js';

export async function buildRelation(
  transaction: Transaction,
  build: Build,
): Promise<{ rows?: number }> {
  const { connection, books, database } = transaction;
  const { relation, fingerprint } = build;
  const key = relationKey(relation);
  await forgetDynamicTable(transaction, key);
  books.suspectSources((source) => source.key === key);
  database.catalog.forgetRelations();

  await makeRoomFor(connection, relation);
  const rows =
    build.kind === 'seed'
      ? await createSeed(connection, relation, build.data)
      : await connection.run(
          `create ${build.kind} ${relationSql(relation)} as ${subquery(build.sql)}`,
        );

  // Dynamic tables are planned through a view's own text, for as long as the view is this one.
  const view =
    build.kind === 'view'
      ? [build.sql, (await findRelation(connection, relation))?.definition ?? null]
      : [null, null];
  await connection.run('delete from _wikiflow.builds where key = ?', [key]);
  await connection.run('insert into _wikiflow.builds values (?, ?, ?, ?)', [
    key,
    fingerprint,
    ...view,
  ]);
  return build.kind === 'view' ? {} : { rows };
}

export async function readFingerprints(connection: Connection): Promise<Map<string, string>> {
  const builds = await connection.all<{ key: string; fingerprint: string }>(
    'select key, fingerprint from _wikiflow.builds',
  );
  const existing = builds.length === 0 ? undefined : await listRelations(connection);
  return new Map(
    builds
      .filter(({ key }) => existing?.has(key))
      .map(({ key, fingerprint }) => [key, fingerprint]),
  );
}
