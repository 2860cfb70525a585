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
