import { quoteText } from '../../common/sql.js';
import type { Id } from '../plan/operations.js';
import { allOf, sameIn } from './flow.js';
import type { Work } from './work.js';

const ORDERED_TYPE = /^(TIMESTAMP.*|DATE|U?(TINY|SMALL|BIG)INT|U?INTEGER)$/;

/** The keys that a refresh touches. */
export interface KeySet {
  /** A table with these columns among its own. A key may occur more than once. */
  readonly table: string;
  readonly columns: readonly Id[];
  /** Holds for every key. As constants, the bounds let DuckDB skip row groups unread. */
  readonly bounds: string;
}

/** The columns that are worth bounding, and worth ordering stored rows by. */
export function orderedAmong({ types }: Work, columns: readonly Id[]): Id[] {
  return columns.filter((id) => ORDERED_TYPE.test(types[id] ?? ''));
}

export async function keySet(work: Work, table: string, columns: readonly Id[]): Promise<KeySet> {
  const ordered = orderedAmong(work, columns);
  if (ordered.length === 0) return { table, columns, bounds: 'true' };
  const ranges = ordered.map(
    (id) =>
      `{least: min(${id})::varchar, most: max(${id})::varchar, has_null: count(${id}) < count(*)} as ${id}`,
  );
  const found = await work.session.one<
    Record<Id, { least: string | null; most: string; has_null: boolean }>
  >(`select ${ranges.join(', ')} from ${table}`);
  const bounds = Object.entries(found).map(([id, { least, most, has_null }]) => {
    if (least === null) return `${id} is null`;
    const range = `${id} between ${[least, most].map((text) => `cast(${quoteText(text)} as ${work.types[id]})`).join(' and ')}`;
    return has_null ? `${range} or ${id} is null` : range;
  });
  return { table, columns, bounds: allOf(bounds) };
}

/** Those of `rows` that have one of the keys, or with `anti`, none of them. */
export function matching(
  rows: string,
  { table, columns, bounds }: KeySet,
  kind: 'semi' | 'anti' = 'semi',
): string {
  const candidates = kind === 'semi' ? `(from ${rows} where ${bounds})` : rows;
  return `(from ${candidates} as _rows ${kind} join ${table} as _keys on ${sameIn('_rows', '_keys', columns)})`;
}
