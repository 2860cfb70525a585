import type { Clock } from '../../../common/clock.js';
import type { DynamicTable, DynamicTables, Refresh } from '../../dynamic-table.js';
import { lagRecordAt } from '../../lag.js';
import { relationKey } from '../../relation.js';
import { withUpstreams } from '../../upstreams.js';
import type { Connection } from '../connection.js';
import type { Database } from '../database.js';
import { readHistory, trimHistory } from './history.js';
import { refreshTogether } from './refresh-together.js';
import { loadDynamicTables, saveDynamicTables } from './store.js';

const TRIM_HISTORY_EVERY = 100;

const NEVER_REFRESHED = {
  dataTimestamp: 0,
  rows: 0,
  isSuspended: false,
  recentDurations: [],
  lagRecord: { until: 0, totalMs: 0, lateMs: 0 },
};

export function duckDbDynamicTables(database: Database, clock: Clock): DynamicTables {
  let refreshCount = 0;

  const withTables = <T>(
    work: (connection: Connection, tables: DynamicTable[]) => Promise<T>,
    signal?: AbortSignal,
  ): Promise<T> =>
    database.modelLock.run(() =>
      database.withConnection(async (c) => work(c, await loadDynamicTables(c)), signal),
    );

  async function refresh(
    connection: Connection,
    tables: readonly DynamicTable[],
    defined?: string,
  ): Promise<Refresh[]> {
    const refreshes = await refreshTogether(connection, tables, clock);
    // A new definition that fails is dropped, and is no failure of the one that stays.
    const failed = tables.flatMap((table) => {
      const refresh = refreshes.find(({ key }) => key === table.key);
      if (refresh?.action !== 'failed' || table.key === defined) return [];
      const inARow = (table.failure?.inARow ?? 0) + 1;
      return { ...table, failure: { message: refresh.reason ?? '', at: clock.now(), inARow } };
    });
    if (failed.length > 0)
      await connection.transaction(() => saveDynamicTables(connection, failed));
    if (refreshCount++ % TRIM_HISTORY_EVERY === 0) await trimHistory(connection);
    return refreshes;
  }

  return {
    defineDynamicTable: (definition, _options, signal) =>
      withTables((connection, tables) => {
        const key = relationKey(definition.relation);
        const stored = tables.find((table) => table.key === key);
        const defined = { ...NEVER_REFRESHED, ...stored, ...definition, key };
        const all = [...tables.filter((table) => table !== stored), defined];
        return refresh(connection, withUpstreams(all, [key]), key);
      }, signal),

    refreshDynamicTables: (keys, signal) =>
      withTables((connection, tables) => refresh(connection, withUpstreams(tables, keys)), signal),

    listDynamicTables: () => database.withConnection(loadDynamicTables),

    setSuspended: (key, isSuspended) =>
      withTables((connection, tables) => {
        const changed = tables
          .filter((table) => table.key === key)
          .map((table) => ({ ...table, isSuspended, lagRecord: lagRecordAt(table, clock.now()) }));
        return connection.transaction(() => saveDynamicTables(connection, changed));
      }),

    refreshHistory: (key, limit) => database.withConnection((c) => readHistory(c, key, limit)),
  };
}
