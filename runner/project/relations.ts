import type { Relation } from '../../warehouse/relation.js';
import type { Target } from '../../warehouse/target.js';

/** A relation, with its database left out when that is the target's. */
export function relationIn(
  target: Target,
  database: string | undefined,
  schema: string,
  name: string,
): Relation {
  const isOwn = !database || database.toLowerCase() === target.database.toLowerCase();
  return isOwn ? { schema, name } : { database, schema, name };
}

/** In Jinja a relation is its SQL text. This gives it back the parts that dbt's object has. */
export function parseRelation(sql: string, targetDatabase: unknown): Record<string, unknown> {
  const parts = [...sql.matchAll(/"((?:[^"]|"")*)"/g)].map(([, part = '']) =>
    part.replaceAll('""', '"'),
  );
  const [name, schema, database = targetDatabase] = parts.reverse();
  return schema === undefined ? {} : { database, schema, name, identifier: name, table: name };
}
