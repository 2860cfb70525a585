import type { DynamicTable } from './dynamic-table.js';

type Linked = Pick<DynamicTable, 'key' | 'upstreams'>;

/** The tables with these keys and all that they read, each after its upstreams. */
export function withUpstreams<T extends Linked>(tables: readonly T[], keys: Iterable<string>): T[] {
  const unvisited = new Map(tables.map((table) => [table.key, table]));
  const ordered: T[] = [];
  const visit = (key: string): void => {
    const table = unvisited.get(key);
    if (table === undefined) return;
    unvisited.delete(key);
    table.upstreams.forEach(visit);
    ordered.push(table);
  };
  for (const key of keys) visit(key);
  return ordered;
}
