import { quoteName } from '../../common/sql.js';
import { type Relation, relationKey, relationSql } from '../relation.js';
import type { Connection } from './connection.js';

export type RelationKind = 'table' | 'view';

/** Every table and view of the target's database, by its key. */
export async function listRelations(connection: Connection): Promise<Map<string, RelationKind>> {
  const relations = await connection.all<Relation & { kind: RelationKind }>(`
    select schema_name as schema, table_name as name, 'table' as kind from duckdb_tables()
    where database_name = current_database()
    union all
    select schema_name, view_name, 'view' from duckdb_views()
    where database_name = current_database() and not internal`);
  return new Map(relations.map((relation) => [relationKey(relation), relation.kind]));
}

/** Frees a name for `create`, whichever kind of relation has it now. */
export async function makeRoomFor(connection: Connection, relation: Relation): Promise<void> {
  const kind = (await listRelations(connection)).get(relationKey(relation));
  await connection.run(
    kind === undefined
      ? `create schema if not exists ${quoteName(relation.schema)}`
      : `drop ${kind} ${relationSql(relation)}`,
  );
}
