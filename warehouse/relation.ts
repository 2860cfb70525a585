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

/** Reads `name` or `schema.name`, as given to `--table`. */
export function parseRelation(text: string, defaultSchema: string): Relation {
  const dot = text.indexOf('.');
  return { schema: dot < 0 ? defaultSchema : text.slice(0, dot), name: text.slice(dot + 1) };
}
