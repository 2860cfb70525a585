import { systemClock } from '../../common/clock.js';
import { WikiflowError } from '../../common/errors.js';
import type { Logger } from '../../common/log.js';
import type { DynamicTable, Refresh } from '../../warehouse/dynamic-table.js';
import { relationKey } from '../../warehouse/relation.js';
import { withUpstreams } from '../../warehouse/upstreams.js';
import type { Warehouse } from '../../warehouse/warehouse.js';
import { deploy } from '../build/deploy.js';
import { type NodeResult, isFailure } from '../build/node-result.js';
import type { Node, Project } from '../project/graph.js';
import { dynamicModels } from './dynamic-models.js';
import { keepFresh } from './scheduler.js';

export interface WatchOptions {
  /** By default, the whole project is deployed and every dynamic table is kept fresh. */
  readonly models?: readonly string[];
  /** Reads the project's files again. */
  readonly reload: () => Promise<Project>;
  readonly onTables?: (tables: readonly DynamicTable[]) => void;
  readonly onRefreshed?: (refreshes: readonly Refresh[]) => void;
  readonly log: Logger;
  readonly signal: AbortSignal;
}

/** Deploys a project, and keeps its dynamic tables on their lag until `signal` aborts. */
export async function watchProject(
  first: Project,
  warehouse: Warehouse,
  { models = [], reload, onTables, onRefreshed, log, signal }: WatchOptions,
): Promise<void> {
  const named = dynamicModels(first, models);
  let project = first;
  let known: string | undefined;

  const onResult = (result: NodeResult): void => {
    if (isFailure(result)) log.error(`${result.node.file}: ${result.message}`);
    else log.debug(`${result.node.name}: ${result.status}`);
  };

  // Another command may build a new model, or put back a lag that this run's variables override.
  async function catchUp(tables: readonly DynamicTable[]): Promise<Node[]> {
    if (known === undefined) {
      return models.length === 0 ? [...project.nodes.values()] : named;
    }
    try {
      project = await reload();
    } catch (error) {
      if (!(error instanceof WikiflowError)) throw error;
      log.warn(`the project cannot be read again, so it runs as it was:\n${error.message}`);
      return [];
    }
    return dynamicModels(project, models).filter(({ relation, materialization }) =>
      tables.some(
        ({ key, targetLag }) =>
          key === relationKey(relation) && targetLag !== materialization.targetLag,
      ),
    );
  }

  async function listTables(): Promise<DynamicTable[]> {
    let tables = await warehouse.listDynamicTables();
    if (lagsOf(tables) !== known) {
      const wanted = await catchUp(tables);
      await deploy(project, warehouse, wanted, { signal, onResult });
      tables = await warehouse.listDynamicTables();
      known = lagsOf(tables);
    }
    const ours = withUpstreams(
      tables,
      dynamicModels(project, models).map(({ relation }) => relationKey(relation)),
    );
    onTables?.(ours);
    return ours;
  }

  await keepFresh(warehouse, { listTables, onRefreshed, clock: systemClock, log, signal });
}

function lagsOf(tables: readonly DynamicTable[]): string {
  return JSON.stringify(tables.map(({ key, targetLag }) => [key, targetLag]));
}
