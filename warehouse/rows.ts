/** Integers are numbers where that is exact, otherwise strings. Times are ISO 8601 in UTC. */
export type Value = null | boolean | number | string | Value[] | { [key: string]: Value };

export type Parameter = boolean | number | string;

/** One SELECT, with a `?` for each parameter. */
export interface BoundSelect {
  readonly sql: string;
  readonly parameters: readonly Parameter[];
}

export interface Column {
  readonly name: string;
  readonly type: string;
}

export interface Rows {
  readonly columns: readonly Column[];
  readonly rows: readonly (readonly Value[])[];
}

/** A result, a few rows at a time. */
export type Pieces = AsyncIterable<Rows> | Iterable<Rows>;

/** Joins a query's pieces, and stops the query once it has given `limit` rows. */
export async function collectRows(pieces: Pieces, limit = Infinity): Promise<Rows> {
  let columns: readonly Column[] = [];
  const rows: (readonly Value[])[] = [];
  for await (const piece of pieces) {
    columns = piece.columns;
    rows.push(...piece.rows.slice(0, limit - rows.length));
    if (rows.length >= limit) break;
  }
  return { columns, rows };
}

export function rowObjects({ columns, rows }: Rows): Record<string, Value>[] {
  return rows.map((row) =>
    Object.fromEntries(columns.map(({ name }, i) => [name, row[i] ?? null])),
  );
}
