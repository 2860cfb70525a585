import { projectStatus } from '../../runner/refresh/status.js';
import type { Invocation, Outcome } from '../invocation.js';
import { formatStatus } from '../output/freshness.js';
import { withProject } from '../session.js';

export function run(invocation: Invocation, { json }: { json?: boolean }): Promise<Outcome> {
  return withProject(invocation, async (project, warehouse) => {
    const statuses = projectStatus(project, await warehouse.listDynamicTables(), Date.now());
    invocation.print(json ? JSON.stringify(statuses) : formatStatus(statuses));
    for (const { model, reason } of statuses) {
      if (reason !== null) invocation.log.warn(`${model}: ${reason}`, { model });
    }
    return 0;
  });
}
