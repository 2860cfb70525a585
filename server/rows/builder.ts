import createKnex, { type Knex } from 'knex';
import type { BoundSelect, Parameter } from '../../warehouse/rows.js';

/**
 * It only builds: there is no driver behind it. Names reach it as raw, quoted SQL, since it would
 * take a dot, a star or ` as ` in a name for syntax.
 */
export const knex = createKnex({ client: 'pg' });

/** A name whose question marks knex leaves alone. */
export function raw(sql: string): Knex.Raw {
  return knex.raw(sql);
}

export function bound(query: Knex.QueryBuilder): BoundSelect {
  const { sql, bindings } = query.toSQL();
  return { sql, parameters: bindings as Parameter[] };
}
