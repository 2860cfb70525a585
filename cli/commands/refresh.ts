import { runTogether } from '../../common/together.js';
import { loadProject } from '../../runner/project/load-project.js';
import { refreshNow } from '../../runner/refresh/refresh-now.js';
import { keepPruned, pruneIfDue, retentionOf } from '../../runner/refresh/retention.js';
import { watchProject } from '../../runner/refresh/watch.js';
import type { Refresh } from '../../warehouse/dynamic-table.js';
import type { Invocation, Outcome } from '../invocation.js';
import { describeRefreshes } from '../output/refreshes.js';
import { withProject } from '../session.js';

interface Options {
  readonly due?: boolean;
  readonly watch?: boolean;
  readonly json?: boolean;
}

export function run(
  invocation: Invocation,
  models: string[],
  { due, watch, json }: Options,
): Promise<Outcome> {
  const { log, signal, print } = invocation;
  const retention = due || watch ? retentionOf(invocation.env) : undefined;
  return withProject(invocation, async (project, warehouse) => {
    if (watch) {
      const onRefreshed = (refreshes: readonly Refresh[]): void => {
        if (json) void describeRefreshes(refreshes, json).then(print);
      };
      log.info('Keeping dynamic tables on their target lag. Press Ctrl-C to stop.');
      const reload = () => loadProject(invocation);
      await runTogether(
        [
          (signal) =>
            watchProject(project, warehouse, { models, reload, onRefreshed, log, signal }),
          (signal) => keepPruned(project, warehouse, { retention, log, signal }),
        ],
        signal,
      );
      return 0;
    }

    await pruneIfDue(project, warehouse, { retention, log, signal });
    const refreshes = await refreshNow(project, warehouse, { models, due, signal });
    if (json || refreshes.length > 0) print(await describeRefreshes(refreshes, json));
    else log.info(due ? 'Nothing is due.' : 'The project has no dynamic table.');
    const failures = refreshes.filter(({ action }) => action === 'failed');
    for (const { model, reason } of failures) log.error(`${model} failed: ${reason}`, { model });
    return failures.length === 0 ? 0 : 1;
  });
}
