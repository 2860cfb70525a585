import { version as duckDbVersion } from '@duckdb/node-api';
import { subquery } from '../../../common/sql.js';
import type { Plan } from '../../../incremental/plan/plan.js';
import { PLANNER_VERSION, planQuery } from '../../../incremental/planner.js';
import type { DynamicTableDefinition } from '../../dynamic-table.js';
import type { TableRecord } from './books.js';
import { type Dependency, planningCatalog, stillHold } from './planning-catalog.js';
import type { Transaction } from './transaction.js';

export interface StoredPlan {
  readonly plan: Plan;
  /** What it was made from, and by what. */
  readonly origin: string;
  readonly dependencies: readonly Dependency[];
  /** The SELECT's columns, if it reads something that may change them unseen, such as a file. */
  readonly columns?: string;
}

/** The latest plan of each table, so that a running process parses it once. */
const parsed = new WeakMap<object, Map<string, { epoch: string; stored: StoredPlan }>>();

export async function makePlan(
  transaction: Transaction,
  definition: DynamicTableDefinition,
  asWritten?: string,
): Promise<StoredPlan> {
  const { sql, refreshMode } = definition;
  const dependencies: Dependency[] = [];
  // Errors in the SELECT surface here, in the analyst's own words.
  const columns = await transaction.connection.describe(`from ${subquery(sql)}`);
  const plan = await planQuery(planningCatalog(transaction, dependencies), {
    sql,
    columns,
    asWritten: refreshMode === 'full' ? "its refresh_mode is 'full'" : asWritten,
  });
  const readsOutside = plan.steps.some((step) => step.kind === 'opaque' && step.readsOutside);
  return {
    plan,
    origin: originOf(definition),
    dependencies,
    columns: readsOutside ? JSON.stringify(columns) : undefined,
  };
}

export async function savePlan(
  { connection }: Transaction,
  key: string,
  stored: StoredPlan | undefined,
): Promise<void> {
  await connection.run('delete from _wikiflow.plans where key = ?', [key]);
  if (stored)
    await connection.run('insert into _wikiflow.plans values (?, ?)', [
      key,
      JSON.stringify(stored),
    ]);
}

export async function loadPlan(
  { connection, database }: Transaction,
  { key, upkeep }: TableRecord,
): Promise<StoredPlan | undefined> {
  if (upkeep === undefined) return undefined;
  const cache = parsed.get(database) ?? new Map<string, { epoch: string; stored: StoredPlan }>();
  parsed.set(database, cache);
  if (cache.get(key)?.epoch !== upkeep.feed.epoch) {
    const [row] = await connection.all<{ value: string }>(
      'select value from _wikiflow.plans where key = ?',
      [key],
    );
    if (row === undefined) return undefined;
    cache.set(key, { epoch: upkeep.feed.epoch, stored: JSON.parse(row.value) as StoredPlan });
  }
  return cache.get(key)?.stored;
}

/** Why the plan no longer fits the definition; undefined if it does. */
export async function whyOutdated(
  transaction: Transaction,
  definition: DynamicTableDefinition,
  stored: StoredPlan,
): Promise<string | undefined> {
  if (!isOwnFormat(stored)) return 'wikiflow or DuckDB was upgraded';
  if (stored.origin !== originOf(definition)) return 'its definition changed';
  if (!(await stillHold(transaction, stored.dependencies)))
    return 'something that it reads was rebuilt';
  if (stored.columns === undefined) return undefined;
  const columns = await transaction.connection.describe(`from ${subquery(definition.sql)}`);
  return JSON.stringify(columns) === stored.columns ? undefined : 'its columns changed';
}

function isOwnFormat({ origin }: StoredPlan): boolean {
  return origin.startsWith(engine());
}

/** Stored hashes are DuckDB's, and it may change them from one version to the next. */
function engine(): string {
  return `planner ${PLANNER_VERSION}, DuckDB ${duckDbVersion()}\n`;
}

function originOf({ sql, refreshMode }: DynamicTableDefinition): string {
  return `${engine()}${refreshMode}\n${sql}`;
}
