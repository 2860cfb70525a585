import { quoteText } from '../../../common/sql.js';
import type { Refresh } from '../../dynamic-table.js';
import type { Connection } from '../connection.js';

const KEPT_PER_TABLE = 1000;
/** Trimming by chance needs no count, so it works for one-off runs as for a lasting process. */
const TRIM_CHANCE = 0.01;

export async function recordRefreshes(
  connection: Connection,
  refreshes: readonly Refresh[],
): Promise<void> {
  if (refreshes.length === 0) return;
  const rows = refreshes.map(({ key, model, action, startedAt, durationMs, reason }) => {
    const why = reason === undefined ? 'null' : quoteText(reason);
    return `(${[key, model, action].map(quoteText).join(', ')}, epoch_ms(${startedAt}), ${durationMs}, ${why})`;
  });
  await connection.run(`insert into _wikiflow.refreshes values ${rows.join(', ')}`);
  if (Math.random() < TRIM_CHANCE) await trimHistory(connection);
}

async function trimHistory(connection: Connection): Promise<void> {
  await connection.run(`
    delete from _wikiflow.refreshes where rowid in (
      select rowid from _wikiflow.refreshes
      qualify row_number() over (partition by key order by rowid desc) > ${KEPT_PER_TABLE})`);
}

export async function readHistory(
  connection: Connection,
  key: string,
  limit: number,
): Promise<Refresh[]> {
  const rows = await connection.all<Omit<Refresh, 'reason'> & { reason: string | null }>(
    `select key, model, action, epoch_ms(started_at) as "startedAt", duration_ms as "durationMs", reason
     from _wikiflow.refreshes where key = ? order by rowid desc limit ?`,
    [key, limit],
  );
  return rows.map((row) => ({ ...row, reason: row.reason ?? undefined }));
}
