import { backoffDelay } from '../../common/backoff.js';
import { MINUTE, SECOND } from '../../common/duration.js';
import { WikiflowError } from '../../common/errors.js';
import type { Logger } from '../../common/log.js';
import type { DynamicTable, DynamicTables, LagRecord } from '../../warehouse/dynamic-table.js';
import type { SchedulerOptions } from './scheduler.js';

const LOOK_EVERY_MS = 10 * SECOND;
const RETRY = { firstMs: LOOK_EVERY_MS, longestMs: 5 * MINUTE };

export interface FollowOptions extends SchedulerOptions {
  /** Hears of the models whose rows have changed. `listTables` must give versions for that. */
  readonly onChanged?: (models: readonly string[]) => void;
}

/**
 * Looks on while the warehouse does the refreshing, until `signal` aborts. Reading its records is
 * paid for, so that is done only when a table gets into trouble, or `onRefreshed` wants to know.
 */
export async function followRefreshes(
  warehouse: Pick<DynamicTables, 'listDynamicTables' | 'refreshHistory'>,
  { listTables, onTables, onChanged, onRefreshed, clock, log, signal }: FollowOptions,
): Promise<void> {
  let seen = new Map<string, DynamicTable>();
  let troubled = new Set<string>();

  async function look(): Promise<void> {
    const listed = await listTables();
    const now = clock.now();
    const inTrouble = listed.filter((table) => table.isSuspended || isOverdue(table, now));
    const troubles = new Set(inTrouble.map(troubleOf));
    const isNews = [...troubles].some((trouble) => !troubled.has(trouble));
    const records = isNews ? await warehouse.listDynamicTables({ records: true }) : [];
    troubled = troubles;

    const before = seen;
    const tables = listed.map((table) => {
      const earlier = before.get(table.key);
      const record = records.find(({ key }) => key === table.key);
      const isUnmoved = earlier?.dataTimestamp === table.dataTimestamp;
      const known =
        record ?? (isUnmoved && earlier.isSuspended === table.isSuspended ? earlier : table);
      const { failure, warning } = known;
      const current = { ...table, failure, warning, lagRecord: sampled(table, earlier, now) };
      logChanges(current, earlier, log);
      return current;
    });
    seen = new Map(tables.map((table) => [table.key, table]));
    onTables?.(tables);

    const changed = tables.filter(
      ({ key, version }) => before.has(key) && before.get(key)?.version !== version,
    );
    onChanged?.(changed.map(({ model }) => model));
    if (onRefreshed === undefined || changed.length === 0) return;
    onRefreshed(
      (await Promise.all(changed.map(({ key }) => warehouse.refreshHistory(key, 1)))).flat(),
    );
  }

  let failuresInARow = 0;
  while (!signal.aborted) {
    try {
      await look();
      failuresInARow = 0;
    } catch (error) {
      if (signal.aborted) return;
      if (!(error instanceof WikiflowError)) throw error;
      failuresInARow++;
      log.error(
        `the dynamic tables cannot be looked at, and will be tried again: ${error.message}`,
      );
    }
    await clock.sleep(backoffDelay(failuresInARow, RETRY), signal);
  }
}

/** A lag is kept as best it can be, so a table is given as long again before anyone asks why. */
function isOverdue({ targetLag, dataTimestamp }: DynamicTable, now: number): boolean {
  return targetLag !== 'downstream' && now - dataTimestamp > 2 * targetLag;
}

function troubleOf({ key, isSuspended }: DynamicTable): string {
  return `${key} ${isSuspended}`;
}

/** Each look stands for the time since the one before. */
function sampled(table: DynamicTable, earlier: DynamicTable | undefined, now: number): LagRecord {
  const { until = now, totalMs = 0, lateMs = 0 } = earlier?.lagRecord ?? {};
  const { isSuspended, targetLag, dataTimestamp } = table;
  const span = isSuspended ? 0 : now - until;
  const isLate = targetLag !== 'downstream' && now - dataTimestamp > targetLag;
  return { until: now, totalMs: totalMs + span, lateMs: lateMs + (isLate ? span : 0) };
}

function logChanges(table: DynamicTable, earlier: DynamicTable | undefined, log: Logger): void {
  const { model, failure, warning } = table;
  if (warning !== undefined && warning !== earlier?.warning) {
    log.warn(`${model}: ${warning}`, { model });
  } else if (failure !== undefined && failure.message !== earlier?.failure?.message) {
    log.error(`${model} failed, and keeps its last rows: ${failure.message}`, { model });
  } else if (earlier?.failure !== undefined && earlier.dataTimestamp !== table.dataTimestamp) {
    log.info(`${model} has recovered.`, { model });
  }
}
