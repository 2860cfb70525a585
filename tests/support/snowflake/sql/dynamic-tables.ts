import { Refusal, skeleton } from './dialect.js';
import { DATABASE, type Entry, type Store, sqlName } from './store.js';

const UNITS = { second: 1, minute: 60, hour: 3600, day: 86_400 };
const FULL_ONLY = /\b(LIMIT|TOP|EXCEPT|MINUS|INTERSECT|RECURSIVE|ROLLUP|CUBE|RANDOM)\b/;
const FAILURES_TO_SUSPEND = 5;

export interface DynamicState {
  /** Seconds; undefined for DOWNSTREAM. */
  lag?: number;
  warehouse: string;
  mode: string;
  modeReason?: string;
  dataTimestamp: number;
  refreshedAt: number;
  suspension?: 'USER_SUSPENDED' | 'SUSPENDED_DUE_TO_ERRORS';
  scheduledFailures: number;
  history: Record<string, unknown>[];
}

export type Dynamic = Entry & { dynamic: DynamicState };

export const dynamicTables = (store: Store) =>
  [...store.entries.values()].filter((entry) => entry.dynamic) as Dynamic[];

export const upstreamsOf = (store: Store, { query }: Pick<Entry, 'query'>) =>
  store.inputsOf(query).filter((entry) => entry.dynamic) as Dynamic[];

export const suspensionOf = (store: Store, table: Dynamic): string | undefined =>
  table.dynamic.suspension ??
  (upstreamsOf(store, table).some((up) => suspensionOf(store, up))
    ? 'UPSTREAM_SUSPENDED'
    : undefined);

/** Reads a TARGET_LAG, and holds it against those of the tables above and below. */
export function checkedLag(
  store: Store,
  table: Pick<Entry, 'schema' | 'name' | 'query'>,
  written: string,
) {
  if (/^downstream$/i.test(written)) return undefined;
  const [, amount, unit] = /^'(\d+) (second|minute|hour|day)s?'$/i.exec(written) ?? [];
  if (!unit) throw new Refusal('001003', `Invalid TARGET_LAG value ${written}.`);
  const lag = Number(amount) * UNITS[unit.toLowerCase()];
  if (lag < 60)
    throw new Refusal('002755', 'Dynamic Tables do not support lag values under 60 second(s).');
  const readers = dynamicTables(store).filter((other) =>
    upstreamsOf(store, other).some((up) => sqlName(up) === sqlName(table)),
  );
  const clash =
    upstreamsOf(store, table).find(({ dynamic }) => (dynamic.lag ?? 0) > lag) ??
    readers.find(({ dynamic }) => (dynamic.lag ?? Infinity) < lag);
  if (!clash) return lag;
  throw new Refusal(
    '002715',
    `A target lag cannot be shorter than its upstream's: see ${clash.name}.`,
  );
}

export function chooseMode(store: Store, query: string, asked = 'AUTO') {
  const keyword = FULL_ONLY.exec(skeleton(query))?.[1];
  const full = upstreamsOf(store, { query }).find(({ dynamic }) => dynamic.mode === 'FULL');
  const reason = keyword
    ? `Change tracking is not supported on queries with ${keyword}.`
    : full && `It reads ${full.name}, whose refresh mode is FULL.`;
  if (asked === 'AUTO') return reason ? { mode: 'FULL', modeReason: reason } : { mode: 'ADAPTIVE' };
  if (asked === 'FULL' || !reason) return { mode: asked };
  throw new Refusal('091908', `SQL compilation error: ${reason}`);
}

export function record(store: Store, table: Dynamic, at: number, outcome: object) {
  table.dynamic.history.push({
    NAME: table.name,
    SCHEMA_NAME: table.schema,
    DATABASE_NAME: DATABASE,
    STATE: 'SUCCEEDED',
    STATE_MESSAGE: undefined,
    DATA_TIMESTAMP: new Date(at),
    REFRESH_START_TIME: new Date(at),
    REFRESH_END_TIME: new Date(store.now()),
    REFRESH_ACTION: undefined,
    ...outcome,
  });
}

/** Refreshes tables and their upstreams at one data timestamp. Gives the first failure. */
export async function refresh(store: Store, tables: Dynamic[], trigger: string) {
  const at = trigger === 'SCHEDULED' ? store.now() : store.mark();
  const failures = new Map<Dynamic, string | undefined>();
  const visit = async (table: Dynamic) => {
    if (failures.has(table)) return;
    const upstreams = upstreamsOf(store, table);
    for (const upstream of upstreams) await visit(upstream);
    const outcome = upstreams.some((upstream) => failures.get(upstream))
      ? { STATE: 'UPSTREAM_FAILED', STATE_MESSAGE: 'Skipped refreshing because an input failed.' }
      : await recompute(store, table, at).then(
          (action) => ({ REFRESH_ACTION: action, STATE: 'SUCCEEDED', STATE_MESSAGE: undefined }),
          (error) => ({ STATE: 'FAILED', STATE_MESSAGE: error.message }),
        );
    failures.set(table, outcome.STATE_MESSAGE);
    record(store, table, at, { ...outcome, REFRESH_TRIGGER: trigger });
    const isStrike = outcome.STATE === 'FAILED' && trigger === 'SCHEDULED';
    if (isStrike && ++table.dynamic.scheduledFailures >= FAILURES_TO_SUSPEND)
      table.dynamic.suspension = 'SUSPENDED_DUE_TO_ERRORS';
  };
  for (const table of tables) await visit(table);
  return [...failures.values()].find(Boolean);
}

/** Every refresh runs the SELECT whole. The action is the one that Snowflake would report. */
async function recompute(store: Store, table: Dynamic, at: number) {
  const { dynamic } = table;
  const inputs = store.inputsOf(table.query);
  const isNew = inputs.some(({ createdAt }) => createdAt > dynamic.refreshedAt);
  const hasNews = inputs.some(({ changedAt }) => changedAt > dynamic.refreshedAt);
  await store.run(`create or replace temp table refreshed as ${table.query}`);
  if (hasNews) {
    await store.willChange(table);
    await store.run(`create or replace table ${sqlName(table)} as from refreshed`);
  }
  Object.assign(dynamic, { dataTimestamp: at, refreshedAt: store.now(), scheduledFailures: 0 });
  if (!hasNews) return 'NO_DATA';
  return dynamic.mode === 'FULL' ? 'FULL' : isNew ? 'REINITIALIZE' : 'INCREMENTAL';
}

/** One turn of Snowflake's scheduler. A DOWNSTREAM table that nothing reads is never refreshed. */
export const runSchedule = (store: Store) =>
  refresh(
    store,
    dynamicTables(store).filter((table) => table.dynamic.lag && !suspensionOf(store, table)),
    'SCHEDULED',
  );

/** As SHOW spells it, such as `1 hour 30 minutes`. */
export function lagText(seconds?: number) {
  let left = seconds ?? 0;
  const parts = Object.entries(UNITS)
    .reverse()
    .flatMap(([unit, size]) => {
      const amount = Math.floor(left / size);
      left %= size;
      return amount === 0 ? [] : `${amount} ${unit}${amount === 1 ? '' : 's'}`;
    });
  return parts.join(' ') || 'DOWNSTREAM';
}
