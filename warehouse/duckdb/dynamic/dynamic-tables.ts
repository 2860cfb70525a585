import type { Clock } from '../../../common/clock.js';
import { explainPlan } from '../../../incremental/plan/explain.js';
import type { Comparison, DynamicTables } from '../../dynamic-table.js';
import { lagRecordAt } from '../../lag.js';
import { relationKey } from '../../relation.js';
import type { Database } from '../database.js';
import { readHistory } from './history.js';
import { loadPlan, makePlan, whyOutdated } from './plans.js';
import { firstReceivedAt, pruneRaw } from './prune.js';
import { refreshTogether } from './refresh-together.js';
import { currentBooks, exclusively } from './transaction.js';
import { compareWithQuery } from './verify.js';

export function duckDbDynamicTables(database: Database, clock: Clock): DynamicTables {
  return {
    defineDynamicTable: (definition, { rebuild }, signal) =>
      refreshTogether(database, clock, {
        keys: [relationKey(definition.relation)],
        definition,
        rebuild,
        signal,
      }),

    refreshDynamicTables: (keys, signal) => refreshTogether(database, clock, { keys, signal }),

    async verifyDynamicTables(keys, signal) {
      const comparisons = new Map<string, Comparison>();
      const refreshes = await refreshTogether(database, clock, {
        keys,
        signal,
        inspect: async (transaction, table) =>
          void comparisons.set(table.key, await compareWithQuery(transaction, table)),
      });
      return refreshes.map((refresh) => {
        const isRefreshed = refresh.action !== 'failed' && refresh.action !== 'skipped';
        return { refresh, comparison: isRefreshed ? comparisons.get(refresh.key) : undefined };
      });
    },

    explainDynamicTable: (definition) =>
      exclusively(database, async (transaction) => {
        const table = transaction.books.table(relationKey(definition.relation));
        const stored = table && (await loadPlan(transaction, table));
        const isCurrent =
          stored && (await whyOutdated(transaction, definition, stored)) === undefined;
        return explainPlan((isCurrent ? stored : await makePlan(transaction, definition)).plan);
      }),

    listDynamicTables: async () => (await currentBooks(database)).tables(),

    setSuspended: (key, isSuspended) =>
      exclusively(database, async ({ books }) => {
        const table = books.table(key);
        if (table) books.put({ ...table, isSuspended, lagRecord: lagRecordAt(table, clock.now()) });
      }),

    refreshHistory: (key, limit) =>
      database.withConnection((connection) => readHistory(connection, key, limit)),

    prune: (table, receivedBefore, signal) =>
      exclusively(database, (transaction) => pruneRaw(transaction, table, receivedBefore), signal),

    firstReceivedAt: (table) =>
      database.withConnection((connection) => firstReceivedAt(connection, table)),
  };
}
