import { type Clock, systemClock } from '../../common/clock.js';
import { HOUR, MINUTE, SECOND, parseDuration } from '../../common/duration.js';
import type { Environment } from '../../common/environment.js';
import { UsageError, WikiflowError } from '../../common/errors.js';
import type { Logger } from '../../common/log.js';
import { counted } from '../../common/printable.js';
import { traitsOf } from '../../warehouse/traits.js';
import type { Warehouse } from '../../warehouse/warehouse.js';
import { createRawTables, rawTables } from '../build/run-graph.js';
import type { Project } from '../project/graph.js';

/** Rows may outlive their retention by this share of it, but by no more than an hour. */
const OVERSTAY = 0.1;

/** How long raw rows are kept, in milliseconds; undefined for ever. */
export function retentionOf(env: Environment): number | undefined {
  if (!env.WIKIFLOW_RETENTION) return undefined;
  const retention = parseAge(env.WIKIFLOW_RETENTION, 'WIKIFLOW_RETENTION');
  if (retention === 0)
    throw new UsageError('a WIKIFLOW_RETENTION of 0 would keep nothing. Unset it to keep all.');
  return retention;
}

export function parseAge(text: string, setting: string): number {
  const age = parseDuration(text);
  if (age === undefined)
    throw new UsageError(`${setting} takes an age such as '30 days' or 12h, not '${text}'.`);
  return age;
}

export interface RetentionOptions {
  readonly retention: number | undefined;
  readonly log: Logger;
  readonly signal: AbortSignal;
  readonly clock?: Clock;
}

/** Deletes old raw rows now and then, until `signal` aborts. */
export async function keepPruned(
  project: Project,
  warehouse: Warehouse,
  options: RetentionOptions,
): Promise<void> {
  const { retention = Infinity, log, signal, clock = systemClock } = options;
  const longestWait = traitsOf(project.target).isMetered ? HOUR : MINUTE;
  while (!signal.aborted) {
    try {
      await pruneIfDue(project, warehouse, options);
    } catch (error) {
      if (signal.aborted) return;
      if (!(error instanceof WikiflowError)) throw error;
      log.error(`pruning failed, and will be tried again: ${error.message}`);
    }
    await clock.sleep(Math.max(SECOND, Math.min(longestWait, overstayOf(retention))), signal);
  }
}

/** Pruning takes a pass over a table, so it waits until the table's first row has overstayed. */
export async function pruneIfDue(
  project: Project,
  warehouse: Warehouse,
  { retention, log, signal, clock = systemClock }: RetentionOptions,
): Promise<void> {
  if (retention === undefined) return;
  await createRawTables(project, warehouse);
  const before = clock.now() - retention;
  for (const table of rawTables(project)) {
    const first = await warehouse.firstReceivedAt(table);
    if (first === undefined || first >= before - overstayOf(retention)) continue;
    const deleted = await warehouse.prune(table, before, signal);
    log.debug(`Pruned ${counted(deleted, 'row')} from ${table.name}.`, {
      table: table.name,
      deleted,
    });
  }
}

function overstayOf(retention: number): number {
  return Math.min(HOUR, OVERSTAY * retention);
}
