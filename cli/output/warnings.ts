import type { Node, Project } from '../../runner/project/graph.js';
import { traitsOf } from '../../warehouse/traits.js';
import type { Warehouse } from '../../warehouse/warehouse.js';
import type { Invocation } from '../invocation.js';

/** Says what a warehouse that does its own scheduling has decided about these nodes' tables. */
export async function warnOfTables(
  { log }: Invocation,
  project: Project,
  warehouse: Warehouse,
  nodes: readonly Node[] = [...project.nodes.values()],
): Promise<void> {
  if (!traitsOf(project.target).schedulesRefreshes) return;
  const listed = await warehouse.listDynamicTables();
  const records = listed.some(({ isSuspended }) => isSuspended);
  for (const { model, warning } of records
    ? await warehouse.listDynamicTables({ records })
    : listed) {
    if (warning !== undefined && nodes.some(({ name }) => name === model))
      log.warn(`${model}: ${warning}`, { model });
  }
}
