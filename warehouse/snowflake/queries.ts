import { UsageError, WikiflowError } from '../../common/errors.js';
import type { Logger } from '../../common/log.js';
import type { BoundSelect, Rows } from '../rows.js';
import type { Unload, Unloaded } from '../unload.js';
import { Session } from './session.js';
import { onlyReads, splitStatements } from './sql-text.js';

/** Anything but one SELECT gets a session of its own, so that nothing it sets or leaves open lasts. */
export async function* runQuery(
  shared: Session,
  log: Logger,
  sql: string | BoundSelect,
  signal?: AbortSignal,
): AsyncGenerator<Rows> {
  if (typeof sql !== 'string') {
    if (!onlyReads(sql.sql)) throw new WikiflowError('only a SELECT takes parameters.');
    return yield* shared.stream(sql, signal);
  }
  const statements = splitStatements(sql);
  const last = statements.pop();
  if (last === undefined) throw new UsageError('there is no SQL to run.');
  if (statements.length === 0 && onlyReads(last)) return yield* shared.stream(last, signal);

  const own = new Session(shared.target, log, { reconnects: false });
  try {
    for (const statement of statements) await own.execute(statement, signal);
    yield* own.stream(last, signal);
  } finally {
    await own.close();
  }
}

export async function unload(
  session: Session,
  { sql, ...request }: Unload,
  signal?: AbortSignal,
): Promise<Unloaded> {
  const { unloadRows } = await import('../duckdb/unload/unload-rows.js');
  return unloadRows(withJsonAsText(session.stream(sql, signal)), request, signal);
}

/** `unloadRows` casts each cell from its text, and a VARIANT's string is not JSON until quoted. */
async function* withJsonAsText(pieces: AsyncIterable<Rows>): AsyncGenerator<Rows> {
  for await (const { columns, rows } of pieces) {
    yield {
      columns,
      rows: rows.map((row) =>
        row.map((cell, i) =>
          cell !== null && columns[i]?.type === 'JSON' ? JSON.stringify(cell) : cell,
        ),
      ),
    };
  }
}
