import { type Clock, systemClock } from '../../common/clock.js';
import { HOUR, parseDuration } from '../../common/duration.js';
import type { Environment } from '../../common/environment.js';
import { UsageError, WikiflowError } from '../../common/errors.js';
import type { Logger } from '../../common/log.js';
import { counted } from '../../common/printable.js';
import type { Warehouse } from '../../warehouse/warehouse.js';
import { createRawTables, rawTables } from '../build/run-graph.js';
import type { Project } from '../project/graph.js';

/** Rows outlive their retention by at most this share of it, or by an hour. */
const OVERSTAY = 0.1;

/** How long raw rows are kept, in milliseconds; undefined for ever. */
export function retentionOf(env: Environment): number | undefined {
  return env.WIKIFLOW_RETENTION
    ? parseAge(env.WIKIFLOW_RETENTION, 'WIKIFLOW_RETENTION')
    : undefined;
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
  { retention, log, signal, clock = systemClock }: RetentionOptions,
): Promise<void> {
  while (!signal.aborted) {
    try {
      if (retention !== undefined)
        await pruneOnce(project, warehouse, clock.now() - retention, { log, signal });
    } catch (error) {
      if (signal.aborted) return;
      if (!(error instanceof WikiflowError)) throw error;
      log.error(`pruning failed, and will be tried again: ${error.message}`);
    }
    await clock.sleep(Math.min(HOUR, Math.max(1000, OVERSTAY * (retention ?? Infinity))), signal);
  }
}

async function pruneOnce(
  project: Project,
  warehouse: Warehouse,
  before: number,
  { log, signal }: Pick<RetentionOptions, 'log' | 'signal'>,
): Promise<void> {
  await createRawTables(project, warehouse);
  for (const table of rawTables(project)) {
    const deleted = await warehouse.prune(table, before, signal);
    log.debug(`Pruned ${counted(deleted, 'row')} from ${table.name}.`, {
      table: table.name,
      deleted,
    });
  }
}
