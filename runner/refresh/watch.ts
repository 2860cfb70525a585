import { isDeepStrictEqual } from 'node:util';
import { type Clock, systemClock } from '../../common/clock.js';
import { WikiflowError } from '../../common/errors.js';
import type { Logger } from '../../common/log.js';
import type { DynamicTable, Refresh, TargetLag } from '../../warehouse/dynamic-table.js';
import { relationKey } from '../../warehouse/relation.js';
import { traitsOf } from '../../warehouse/traits.js';
import { withUpstreams } from '../../warehouse/upstreams.js';
import type { Warehouse } from '../../warehouse/warehouse.js';
import { deploy } from '../build/deploy.js';
import { type NodeResult, isFailure } from '../build/node-result.js';
import type { Node, Project } from '../project/graph.js';
import { dynamicModels } from './dynamic-models.js';
import { followRefreshes } from './follow.js';
import { keepFresh } from './scheduler.js';

export interface WatchOptions {
  /** By default, the whole project is deployed and every dynamic table is kept fresh. */
  readonly models?: readonly string[];
  /** Reads the project's files again. */
  readonly reload: () => Promise<Project>;
  /** Hears of the nodes that this watch looks after, once they have been built. */
  readonly onDeployed?: (nodes: readonly Node[]) => void;
  readonly onTables?: (tables: readonly DynamicTable[]) => void;
  readonly onRefreshed?: (refreshes: readonly Refresh[]) => void;
  /** Hears of the models whose rows have changed. */
  readonly onChanged?: (models: readonly string[]) => void;
  readonly clock?: Clock;
  readonly log: Logger;
  readonly signal: AbortSignal;
}

/** Deploys a project, and keeps its dynamic tables on their lag, or sees that they are, until `signal` aborts. */
export async function watchProject(
  first: Project,
  warehouse: Warehouse,
  options: WatchOptions,
): Promise<void> {
  const { models = [], reload, onDeployed, onTables, onChanged, log, signal } = options;
  const { clock = systemClock } = options;
  const { schedulesRefreshes } = traitsOf(first.target);
  const details = { versions: Boolean(onChanged ?? options.onRefreshed) };
  const named = dynamicModels(first, models);
  let project = first;
  /** The lags that the last catch-up was based on. */
  let seen: Map<string, TargetLag> | undefined;
  let hasDeployed = false;

  const onResult = (result: NodeResult): void => {
    if (isFailure(result)) log.error(`${result.node.file}: ${result.message}`);
    else log.debug(`${result.node.name}: ${result.status}`);
  };

  // Another command may build a new model, drop one, or put back a lag that this run's variables
  // override.
  async function catchUp(tables: readonly DynamicTable[]): Promise<Node[]> {
    if (seen === undefined) {
      return models.length === 0 ? [...project.nodes.values()] : named;
    }
    try {
      project = await reload();
    } catch (error) {
      if (!(error instanceof WikiflowError)) throw error;
      log.warn(`the project cannot be read again, so it runs as it was:\n${error.message}`);
      return [];
    }
    const [before, now] = [seen, lagsOf(tables)];
    return dynamicModels(project, models).filter(({ relation, materialization }) => {
      const key = relationKey(relation);
      return now.has(key) ? now.get(key) !== materialization.targetLag : before.has(key);
    });
  }

  async function listTables(): Promise<DynamicTable[]> {
    let tables = await warehouse.listDynamicTables(details);
    if (hasDeployed || !isDeepStrictEqual(lagsOf(tables), seen)) {
      const wanted = await catchUp(tables);
      const results = await deploy(project, warehouse, wanted, { signal, onResult });
      // What another command does meanwhile looks like this deployment's work, so look again.
      hasDeployed = results.some(({ status }) => status === 'success');
      seen = lagsOf(tables);
      onDeployed?.(
        models.length === 0 ? [...project.nodes.values()] : dynamicModels(project, models),
      );
      tables = await warehouse.listDynamicTables(details);
    }
    const ours = withUpstreams(
      tables,
      dynamicModels(project, models).map(({ relation }) => relationKey(relation)),
    );
    if (!schedulesRefreshes) onTables?.(ours);
    return ours;
  }

  if (schedulesRefreshes) return followRefreshes(warehouse, { ...options, listTables, clock });
  const onRefreshed = (refreshes: readonly Refresh[]): void => {
    const changed = refreshes.filter(({ action }) => action === 'incremental' || action === 'full');
    onChanged?.(changed.map(({ model }) => model));
    options.onRefreshed?.(refreshes);
  };
  await keepFresh(warehouse, { listTables, onRefreshed, clock, log, signal });
}

function lagsOf(tables: readonly DynamicTable[]): Map<string, TargetLag> {
  return new Map(tables.map(({ key, targetLag }) => [key, targetLag]));
}
