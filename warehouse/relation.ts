import { quoteName } from '../common/sql.js';

/** The name of a table or view. */
export interface Relation {
  /** Only for a relation outside the target's database. Left out, a renamed file still works. */
  readonly database?: string;
  readonly schema: string;
  readonly name: string;
}

export function relationSql({ database, schema, name }: Relation): string {
  return [...(database === undefined ? [] : [database]), schema, name].map(quoteName).join('.');
}

/** Identifies a relation in maps and bookkeeping. Names ignore case. */
export function relationKey({ database, schema, name }: Relation): string {
  return [...(database === undefined ? [] : [database]), schema, name].join('.').toLowerCase();
}
