import { quoteName, quoteText } from '../../../common/sql.js';
import type { DynamicTable } from '../../dynamic-table.js';
import { withUpstreams } from '../../upstreams.js';
import type { Connection } from '../connection.js';

export function storageSql(key: string): string {
  return `_wikiflow.${quoteName(key)}`;
}

export async function loadDynamicTables(connection: Connection): Promise<DynamicTable[]> {
  const rows = await connection.all<{ value: string }>(
    'from _wikiflow.dynamic_tables order by key',
  );
  const tables = rows.map(({ value }) => JSON.parse(value) as DynamicTable);
  return withUpstreams(
    tables,
    tables.map(({ key }) => key),
  );
}

export async function saveDynamicTables(
  connection: Connection,
  tables: readonly DynamicTable[],
): Promise<void> {
  if (tables.length === 0) return;
  const keys = tables.map(({ key }) => quoteText(key));
  const rows = tables.map(
    (table) => `(${quoteText(table.key)}, ${quoteText(JSON.stringify(table))})`,
  );
  await connection.run(`
    delete from _wikiflow.dynamic_tables where key in (${keys.join(', ')});
    insert into _wikiflow.dynamic_tables values ${rows.join(', ')}`);
}

export async function forgetDynamicTable(connection: Connection, key: string): Promise<void> {
  await connection.run(`
    delete from _wikiflow.dynamic_tables where key = ${quoteText(key)};
    drop table if exists ${storageSql(key)}`);
}
