import { backoffDelay } from '../../common/backoff.js';
import type { Clock } from '../../common/clock.js';
import { MINUTE, SECOND } from '../../common/duration.js';
import { WikiflowError } from '../../common/errors.js';
import type { Logger } from '../../common/log.js';
import type { DynamicTable, DynamicTables, Refresh } from '../../warehouse/dynamic-table.js';
import { CommitTimes } from './commit-times.js';
import { dueTables, nextDueAt } from './schedule.js';

/** Another command may resume or redefine a table at any time. */
const LOOK_AGAIN_MS = SECOND;
const RETRY = { firstMs: SECOND, longestMs: MINUTE };

export interface SchedulerOptions {
  /** The tables to keep fresh, as they stand. It is called before each decision. */
  readonly listTables: () => Promise<readonly DynamicTable[]>;
  /** Hears of the tables at each look, with the lag record as this run has seen it. */
  readonly onTables?: (tables: readonly DynamicTable[]) => void;
  readonly onRefreshed?: (refreshes: readonly Refresh[]) => void;
  readonly clock: Clock;
  readonly log: Logger;
  readonly signal: AbortSignal;
}

/** Keeps tables within their target lag until `signal` aborts. */
export async function keepFresh(
  warehouse: Pick<DynamicTables, 'refreshDynamicTables'>,
  { listTables, onTables, onRefreshed, clock, log, signal }: SchedulerOptions,
): Promise<void> {
  const commits = new CommitTimes();
  let failuresInARow = 0;
  while (!signal.aborted) {
    try {
      const tables = (await listTables()).map((table) => commits.correct(table));
      onTables?.(tables);
      const due = dueTables(tables, clock.now());
      if (due.length === 0) {
        await clock.sleep(Math.min(LOOK_AGAIN_MS, nextDueAt(tables) - clock.now()), signal);
        continue;
      }
      const refreshes = await warehouse.refreshDynamicTables(due, signal);
      commits.note(tables, refreshes, clock.now());
      logChanges(tables, refreshes, log);
      onRefreshed?.(refreshes);
      failuresInARow = 0;
    } catch (error) {
      if (signal.aborted) return;
      if (!(error instanceof WikiflowError)) throw error;
      // No one table is to blame: the disk may be full, for one.
      log.error(`refreshing failed, and will be tried again: ${error.message}`);
      await clock.sleep(backoffDelay(++failuresInARow, RETRY), signal);
    }
  }
}

/** A failure is logged when it begins and when it ends, not at each retry. */
function logChanges(
  before: readonly DynamicTable[],
  refreshes: readonly Refresh[],
  log: Logger,
): void {
  for (const { key, model, action, reason, durationMs } of refreshes) {
    const failure = before.find((table) => table.key === key)?.failure;
    const fields = { model, action, duration_ms: Math.round(durationMs) };
    if (action === 'failed' && failure?.message !== reason) {
      log.error(`${model} failed, and keeps its last rows: ${reason}`, fields);
    } else if (failure !== undefined && action !== 'failed' && action !== 'skipped') {
      log.info(`${model} has recovered.`, fields);
    } else {
      log.debug(`${model}: ${action} in ${fields.duration_ms} ms`, fields);
    }
  }
}
