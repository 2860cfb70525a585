import { keyAmong } from '../../warehouse/outbox.js';
import { type Rows, type Value, rowObjects } from '../../warehouse/rows.js';
import type { Message, Publication } from './publication.js';

/** Stands for NULL, since a compacted topic refuses a message without a key. */
const NULL_KEY = '\\N';

export function rowMessages(publication: Publication, rows: Rows): Message[] {
  const keys = keysOf(publication, rows);
  return rowObjects(rows).map((row, i) => ({ key: keys?.[i] ?? null, value: JSON.stringify(row) }));
}

export function tombstones(publication: Publication, keys: Rows): Message[] {
  return (keysOf(publication, keys) ?? []).map((key) => ({ key, value: null }));
}

function keysOf({ key, relation }: Publication, { columns, rows }: Rows): string[] | undefined {
  if (key === undefined) return undefined;
  const places = keyAmong(columns, key, relation).map((column) => columns.indexOf(column));
  return rows.map((row) => keyText(places.map((place) => row[place] ?? null)));
}

/** One column is its plain text, and several are a JSON array. Different keys never collide. */
function keyText(values: readonly Value[]): string {
  const [only = null] = values;
  if (values.length > 1) return JSON.stringify(values);
  if (only === null) return NULL_KEY;
  if (typeof only !== 'string') return JSON.stringify(only);
  return /^\\+N$/.test(only) ? `\\${only}` : only;
}
