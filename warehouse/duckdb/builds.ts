import { subquery } from '../../common/sql.js';
import { relationKey, relationSql } from '../relation.js';
import type { Build } from '../warehouse.js';
import { listRelations, makeRoomFor } from './catalog.js';
import type { Connection } from './connection.js';
import { forgetDynamicTable } from './dynamic/store.js';
import { createSeed } from './seeds.js';

/** Call it in a transaction, so that a failure leaves the old relation in place. */
export async function buildRelation(
  connection: Connection,
  build: Build,
): Promise<{ rows?: number }> {
  const key = relationKey(build.relation);
  const name = relationSql(build.relation);
  await makeRoomFor(connection, build.relation);
  await forgetDynamicTable(connection, key);
  if (build.kind === 'seed') await createSeed(connection, build.relation, build.data);
  else await connection.run(`create ${build.kind} ${name} as ${subquery(build.sql)}`);

  await forgetFingerprint(connection, key);
  await connection.run('insert into _wikiflow.builds values (?, ?)', [key, build.fingerprint]);
  return build.kind === 'view' ? {} : connection.one(`select count(*) as rows from ${name}`);
}

export async function readFingerprints(connection: Connection): Promise<Map<string, string>> {
  const existing = await listRelations(connection);
  const builds = await connection.all<{ key: string; fingerprint: string }>(
    'from _wikiflow.builds',
  );
  return new Map(
    builds.filter(({ key }) => existing.has(key)).map(({ key, fingerprint }) => [key, fingerprint]),
  );
}

export async function forgetFingerprint(connection: Connection, key: string): Promise<void> {
  await connection.run('delete from _wikiflow.builds where key = ?', [key]);
}
