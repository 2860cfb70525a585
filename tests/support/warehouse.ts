import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import type { Clock } from '../../common/clock.js';
import { silentLogger } from '../../common/log.js';
import type { DynamicTableDefinition } from '../../warehouse/dynamic-table.js';
import { openWarehouse } from '../../warehouse/open.js';
import { collectRows, rowObjects } from '../../warehouse/rows.js';
import type { DuckDbTarget } from '../../warehouse/target.js';
import { tempFolder } from './folders.js';

export function fileTarget(folder = tempFolder()): DuckDbTarget {
  return { ...memoryTarget, database: 'shop', path: join(folder, 'shop.duckdb'), settings: {} };
}

export const memoryTarget: DuckDbTarget = {
  type: 'duckdb',
  name: 'dev',
  path: ':memory:',
  database: 'memory',
  schema: 'main',
  threads: 1,
  // On tables this small, handing work to a second thread costs more than doing it.
  settings: { threads: '1' },
};

/** A real DuckDB warehouse with a few shorthands. The caller closes it. */
export async function openTestWarehouse(target = memoryTarget, clock?: Clock) {
  const warehouse = await openWarehouse(target, silentLogger, clock);
  let closing: Promise<void> | undefined;
  return {
    ...warehouse,
    close: () => (closing ??= warehouse.close()),
    sql: async (text: string) => rowObjects(await collectRows(warehouse.query(text))),
    define: (name: string, sql: string, more: Partial<DynamicTableDefinition> = {}) =>
      warehouse.defineDynamicTable(
        {
          model: name,
          relation: { schema: 'main', name },
          sql,
          targetLag: 60_000,
          refreshMode: 'auto',
          upstreams: [],
          ...more,
        },
        { rebuild: false },
      ),
    /** Gives each table's action, by name. */
    refresh: async (...names: string[]) => {
      const refreshes = await warehouse.refreshDynamicTables(names.map((name) => `main.${name}`));
      return Object.fromEntries(refreshes.map(({ model, action }) => [model, action]));
    },
  };
}

/** The same, closed when the test ends. */
export async function testWarehouse(target = memoryTarget, clock?: Clock) {
  const warehouse = await openTestWarehouse(target, clock);
  onTestFinished(warehouse.close);
  return warehouse;
}
