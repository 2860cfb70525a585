import type { Comparison, Verification } from '../../dynamic-table.js';
import type { Column, Value } from '../../rows.js';
import type { Session } from '../session.js';
import { tokenize } from '../sql-text.js';
import { type NativeTable, tableWithKey } from './listing.js';
import { refreshTogether } from './refresh.js';
import { type Snapshot, takeSnapshot } from './snapshot.js';

const SAMPLE_ROWS = 20;
/** Floats may differ by this share of their size, or by this much if they are below 1. */
const ROUNDING = 1e-9;
/** Sorted, rows that differ only by rounding lie within so many of each other. */
const NEIGHBOURS = 100;
const VOLATILE =
  /^(CURRENT_(TIMESTAMP|DATE|TIME)|LOCALTIME(STAMP)?|SYSDATE|SYSTIMESTAMP|GETDATE|RANDOM|UUID_STRING)$/;

interface Difference {
  readonly cells: readonly Value[];
  /** How many more copies the table has than the SELECT. */
  net: number;
}

export async function verifyTables(
  session: Session,
  keys: readonly string[],
  signal?: AbortSignal,
): Promise<Verification[]> {
  const refreshes = await refreshTogether(session, keys, signal);
  const snapshot = await takeSnapshot(session);
  const verifications: Verification[] = [];
  for (const refresh of refreshes) {
    const isRefreshed = refresh.action !== 'failed' && refresh.action !== 'skipped';
    const table = tableWithKey(snapshot.tables, refresh.key);
    const comparison = isRefreshed ? await compare(session, snapshot, table, signal) : undefined;
    verifications.push({ refresh, comparison });
  }
  return verifications;
}

/** Snowflake finds the rows that differ, duplicates included. Only those come here. */
async function compare(
  session: Session,
  snapshot: Snapshot,
  table: NativeTable,
  signal?: AbortSignal,
): Promise<Comparison> {
  const [stored, selected] = [snapshot.storedRows(table), snapshot.selectedRows(table)];
  const { columns } = await session.execute(`select * from ${stored} limit 0`, signal);
  const ids = columns.map((_, i) => `c${i}`);
  const floatsLast = [false, true].flatMap((wanted) =>
    ids.filter((_, i) => isFloat(columns[i]) === wanted),
  );
  const sql = `with signed_rows (${ids.join(', ')}, weight) as (
select *, 1 from ${stored}
union all
select *, -1 from ${selected} as selected)
select sum(weight), ${ids.join(', ')} from signed_rows
group by ${ids.join(', ')} having sum(weight) <> 0 order by ${floatsLast.join(', ')}`;

  let [extra, missing] = [0, 0];
  const sample: Value[][] = [];
  const count = ({ cells, net }: Difference): void => {
    extra += Math.max(0, net);
    missing += Math.max(0, -net);
    for (let copy = 0; copy < Math.abs(net) && sample.length < SAMPLE_ROWS; copy++)
      sample.push([net > 0 ? 'table' : 'SELECT', ...cells]);
  };
  const recent: Difference[] = [];
  for await (const { rows } of session.stream(sql, signal)) {
    for (const [net, ...cells] of rows) {
      const difference = { cells, net: Number(net) };
      for (const earlier of recent) cancelRounding(earlier, difference, columns);
      recent.push(difference);
      recent.splice(0, recent.length - NEIGHBOURS).forEach(count);
    }
  }
  recent.forEach(count);

  const isVolatile = tokenize(selected).some(({ text }) => VOLATILE.test(text));
  return {
    verdict: extra + missing === 0 ? 'equal' : isVolatile ? 'volatile' : 'differs',
    extra,
    missing,
    sample: { columns: [{ name: 'only in', type: 'VARCHAR' }, ...columns], rows: sample },
  };
}

function cancelRounding(a: Difference, b: Difference, columns: readonly Column[]): void {
  if (a.net * b.net >= 0 || !columns.some(isFloat)) return;
  const isClose = a.cells.every((x, i) => {
    const y = b.cells[i];
    return isFloat(columns[i]) && typeof x === 'number' && typeof y === 'number'
      ? Math.abs(x - y) <= ROUNDING * Math.max(1, Math.abs(x))
      : JSON.stringify(x) === JSON.stringify(y);
  });
  const pairs = isClose ? Math.min(Math.abs(a.net), Math.abs(b.net)) * Math.sign(a.net) : 0;
  a.net -= pairs;
  b.net += pairs;
}

function isFloat(column: Column | undefined): boolean {
  return column?.type === 'DOUBLE';
}
