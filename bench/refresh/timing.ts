import type { Refresh, RefreshAction } from '../../warehouse/dynamic-table.js';
import { relationKey } from '../../warehouse/relation.js';
import type { Warehouse } from '../../warehouse/warehouse.js';
import { median, repeat } from '../harness.js';
import { CORE_MODELS, type CoreProject } from './core-project.js';
import { type Feed, NEW_EVENTS } from './events.js';

const KEYS = Object.keys(CORE_MODELS).map((name) => relationKey({ schema: 'main', name }));

export async function elapsedMs(work: () => Promise<unknown>): Promise<number> {
  const started = performance.now();
  await work();
  return performance.now() - started;
}

/** Builds every model from scratch. */
export async function buildModels(project: CoreProject, warehouse: Warehouse): Promise<void> {
  for (const definition of project.definitions) {
    requireWork(await warehouse.defineDynamicTable(definition, { rebuild: true }), 'full');
  }
}

export async function refreshModels(warehouse: Warehouse): Promise<void> {
  requireWork(await warehouse.refreshDynamicTables(KEYS), 'incremental', 'full');
}

/** The median time of a refresh, its commit included, with new events landed before each. */
export async function refreshMs(warehouse: Warehouse, feed: Feed, runs: number): Promise<number> {
  const times = await repeat(runs, async () => {
    await feed.land(warehouse, NEW_EVENTS);
    return elapsedMs(() => refreshModels(warehouse));
  });
  return median(times);
}

export async function idleRefreshMs(warehouse: Warehouse, runs: number): Promise<number> {
  const refresh = async () => requireWork(await warehouse.refreshDynamicTables(KEYS), 'no_data');
  return median(await repeat(runs, () => elapsedMs(refresh)));
}

/** A refresh that failed, or that did something else, must not pass for a fast one. */
function requireWork(refreshes: readonly Refresh[], ...wanted: RefreshAction[]): void {
  const actions = refreshes.map(({ action }) => action);
  if (actions.includes('failed') || !actions.some((action) => wanted.includes(action))) {
    throw new Error(`expected ${wanted.join(' or ')}, but got ${JSON.stringify(refreshes)}`);
  }
}
