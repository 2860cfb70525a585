import { WikiflowError } from '../../common/errors.js';
import { packageVersion } from '../../common/package.js';
import { counted } from '../../common/printable.js';
import { loadProject } from '../../runner/project/load-project.js';
import { loadTarget } from '../../runner/project/profile.js';
import { collectRows } from '../../warehouse/rows.js';
import { describeTarget } from '../../warehouse/target.js';
import type { Invocation, Outcome } from '../invocation.js';
import { withWarehouse } from '../session.js';

export async function run(invocation: Invocation): Promise<Outcome> {
  const checks: Record<string, () => Promise<string>> = {
    async profile() {
      const target = await loadTarget(invocation);
      return `target ${target.name}: ${target.type} at ${describeTarget(target)}, schema ${target.schema}`;
    },
    async project() {
      const { name, root, nodes } = await loadProject(invocation);
      const count = (kind: string): string =>
        counted([...nodes.values()].filter((node) => node.kind === kind).length, kind);
      return `${name} in ${root}: ${['model', 'seed', 'test'].map(count).join(', ')}`;
    },
    connection: () =>
      withWarehouse(invocation, async (warehouse, { type }) => {
        const { rows } = await collectRows(warehouse.query('select version()'));
        return `${type} ${JSON.stringify(rows[0]?.[0]).replaceAll('"', '')}`;
      }),
  };

  invocation.print(`wikiflow ${packageVersion()} on Node ${process.version}`);
  let status = 0;
  for (const [name, check] of Object.entries(checks)) {
    try {
      invocation.print(`ok      ${name.padEnd(10)}  ${await check()}`);
    } catch (error) {
      if (!(error instanceof WikiflowError)) throw error;
      invocation.print(`failed  ${name.padEnd(10)}  ${error.message}`);
      status = Math.max(status, error.exitStatus);
    }
  }
  return status;
}
