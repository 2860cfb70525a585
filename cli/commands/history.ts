import { dynamicModels } from '../../runner/refresh/dynamic-models.js';
import { relationKey } from '../../warehouse/relation.js';
import type { Invocation, Outcome } from '../invocation.js';
import { describeRefreshes } from '../output/refreshes.js';
import { withProject } from '../session.js';

export function run(
  invocation: Invocation,
  name: string,
  { limit, json }: { limit: number; json?: boolean },
): Promise<Outcome> {
  return withProject(invocation, async (project, warehouse) => {
    for (const { relation } of dynamicModels(project, [name])) {
      const history = await warehouse.refreshHistory(relationKey(relation), limit);
      invocation.print(await describeRefreshes(history, json));
    }
    return 0;
  });
}
