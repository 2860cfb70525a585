import { WikiflowError } from '../../common/errors.js';
import { relationSql } from '../../warehouse/relation.js';
import { type Column, type Rows, collectRows, rowObjects } from '../../warehouse/rows.js';
import { HttpError } from '../http.js';
import { type Served, isEphemeral } from '../names.js';
import type { Pipeline } from '../pipeline.js';
import type { QueryGate } from './query-gate.js';
import type { RowQuery } from './row-query.js';
import { selectRows } from './select-rows.js';

/** A page of very long rows ends early, and `next_offset` says where. */
const PAGE_CHARACTERS = 16 * 1024 * 1024;

/** Answers row queries, as the JSON text of a `RowsPage`. */
export class RowReader {
  readonly #columns = new WeakMap<Served, readonly Column[]>();

  constructor(
    private readonly pipeline: Pipeline,
    private readonly gate: QueryGate,
  ) {}

  async read(node: Served, query: RowQuery, signal?: AbortSignal): Promise<string> {
    const page = (columns: readonly Column[]): Promise<string> =>
      this.gate.run(
        selectRows(this.pipeline.target, node.relation, columns, query),
        (pieces) => pageJson(pieces, query),
        signal,
      );
    const known = this.#columns.get(node);
    if (known === undefined) return page(await this.describe(node, signal));
    try {
      return await page(known);
    } catch (error) {
      if (signal?.aborted || (error instanceof HttpError && error.status >= 500)) throw error;
      // The model may have been rebuilt with other columns.
      const columns = await this.describe(node, signal);
      if (JSON.stringify(columns) === JSON.stringify(known)) throw error;
      return page(columns);
    }
  }

  async describe(node: Served, signal?: AbortSignal): Promise<readonly Column[]> {
    if (isEphemeral(node))
      throw new HttpError(409, `${node.name} is ephemeral, so it has no rows of its own.`);
    const select = { sql: `select * from ${relationSql(node.relation)} limit 0`, parameters: [] };
    const { columns } = await this.gate.run(select, collectRows, signal).catch((error: unknown) => {
      throw error instanceof WikiflowError ? unreadable(node, error) : error;
    });
    this.#columns.set(node, columns);
    return columns;
  }
}

export function unreadable({ name }: Served, { message }: WikiflowError): HttpError {
  return new HttpError(
    503,
    `${name} cannot be read, and may not be built yet: ${message.split('\n')[0]}`,
  );
}

async function pageJson(pieces: AsyncIterable<Rows>, { limit, offset }: RowQuery): Promise<string> {
  let columns: readonly Column[] = [];
  const rows: string[] = [];
  let characters = 0;
  const ending = (next: number | null): string =>
    `{"columns":${JSON.stringify(columns)},"rows":[${rows.join(',')}],"next_offset":${next}}`;
  for await (const piece of pieces) {
    columns = piece.columns;
    for (const row of rowObjects(piece)) {
      if (rows.length === limit || characters > PAGE_CHARACTERS)
        return ending(offset + rows.length);
      const json = JSON.stringify(row);
      rows.push(json);
      characters += json.length;
    }
  }
  return ending(null);
}
