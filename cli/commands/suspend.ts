import { WikiflowError } from '../../common/errors.js';
import { dynamicModels } from '../../runner/refresh/dynamic-models.js';
import { relationKey } from '../../warehouse/relation.js';
import type { Invocation, Outcome } from '../invocation.js';
import { withProject } from '../session.js';

export const suspend = settingSuspended(true);
export const resume = settingSuspended(false);

function settingSuspended(isSuspended: boolean) {
  return (invocation: Invocation, names: string[]): Promise<Outcome> =>
    withProject(invocation, async (project, warehouse) => {
      const built = new Set((await warehouse.listDynamicTables()).map(({ key }) => key));
      for (const { name, relation } of dynamicModels(project, names)) {
        if (!built.has(relationKey(relation))) {
          throw new WikiflowError(`${name} has not been built. Run \`wikiflow build\` first.`);
        }
        await warehouse.setSuspended(relationKey(relation), isSuspended);
        invocation.log.info(
          isSuspended ? `Suspended ${name}. Its readers wait for it.` : `Resumed ${name}.`,
        );
      }
      return 0;
    });
}
