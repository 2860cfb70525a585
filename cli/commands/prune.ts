import { UsageError } from '../../common/errors.js';
import { counted } from '../../common/printable.js';
import { createRawTables, rawTables } from '../../runner/build/run-graph.js';
import { parseAge, retentionOf } from '../../runner/refresh/retention.js';
import { parseRelation } from '../../warehouse/relation.js';
import type { Invocation, Outcome } from '../invocation.js';
import { withProject } from '../session.js';

export function run(
  invocation: Invocation,
  { olderThan, table }: { olderThan?: string; table?: string },
): Promise<Outcome> {
  const age =
    olderThan === undefined ? retentionOf(invocation.env) : parseAge(olderThan, '--older-than');
  if (age === undefined)
    throw new UsageError('say what to delete, with --older-than or WIKIFLOW_RETENTION.');

  return withProject(invocation, async (project, warehouse) => {
    await createRawTables(project, warehouse);
    const tables =
      table === undefined ? rawTables(project) : [parseRelation(table, project.target)];
    let total = 0;
    for (const raw of tables) {
      const deleted = await warehouse.prune(raw, Date.now() - age, invocation.signal);
      invocation.print(`Deleted ${counted(deleted, 'row')} from ${raw.name}.`);
      total += deleted;
    }
    if (tables.length === 0) invocation.log.info('The project has no raw table.');
    if (total > 0) invocation.log.info('Dynamic tables follow at their next refresh.');
    return 0;
  });
}
