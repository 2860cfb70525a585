import { HOUR } from '../common/duration.js';
import { runTogether } from '../common/together.js';
import type { Publication } from '../publish/topics/publication.js';
import type { Project } from '../runner/project/graph.js';
import { loadProject } from '../runner/project/load-project.js';
import { keepPruned, retentionOf } from '../runner/refresh/retention.js';
import { type WatchOptions, watchProject } from '../runner/refresh/watch.js';
import { traitsOf } from '../warehouse/traits.js';
import type { Warehouse } from '../warehouse/warehouse.js';
import type { Invocation } from './invocation.js';
import { publicationsOf, withPublishLoop } from './publishing.js';

export type UpkeepOptions = Omit<WatchOptions, 'reload' | 'log'>;

/** What `up` and `refresh --watch` share: refreshing, retention and publishing, until stopped. */
export function keepUp(
  invocation: Invocation,
  project: Project,
  warehouse: Warehouse,
  options: UpkeepOptions,
): Promise<void> {
  const { env, log } = invocation;
  const retention = retentionOf(env);
  const lookAgainMs = traitsOf(project.target).isMetered ? HOUR : undefined;
  let publications: Publication[] = [];

  return withPublishLoop(invocation, warehouse, (loop) => {
    const refresh = (signal: AbortSignal) =>
      watchProject(project, warehouse, {
        ...options,
        log,
        signal,
        reload: () => loadProject(invocation),
        onDeployed(nodes) {
          publications = publicationsOf(nodes);
          loop?.notify(publications.map(({ model }) => model));
        },
        onChanged: loop && ((models) => loop.notify(models)),
      });
    const retain = (signal: AbortSignal) =>
      keepPruned(project, warehouse, { retention, log, signal });
    const publish =
      loop && ((signal: AbortSignal) => loop.run(() => publications, signal, lookAgainMs));
    return runTogether([refresh, retain, ...(publish ? [publish] : [])], options.signal);
  });
}
