import { counted } from '../../common/printable.js';
import { runTogether } from '../../common/together.js';
import { pump } from '../../ingest/pump.js';
import { simulatedSource } from '../../ingest/simulator/simulated-source.js';
import type { Source } from '../../ingest/source.js';
import {
  parseSince,
  probeStream,
  streamSource,
  streamUrl,
} from '../../ingest/stream/stream-source.js';
import { warehouseSink } from '../../ingest/warehouse-sink.js';
import { loadProject } from '../../runner/project/load-project.js';
import { simulationOf } from '../../warehouse/simulation.js';
import type { Target } from '../../warehouse/target.js';
import type { Invocation, Outcome } from '../invocation.js';
import { Monitor } from '../output/monitor.js';
import { whileOpen } from '../session.js';
import { keepUp } from '../upkeep.js';

interface Options {
  readonly since?: string;
  readonly simulateIfOffline?: boolean;
}

export async function run(invocation: Invocation, options: Options): Promise<Outcome> {
  const { log } = invocation;
  const project = await loadProject(invocation);
  const { source, target } = await chooseSource(invocation, project.target, options);

  return whileOpen(target, invocation, async (warehouse) => {
    const table = { schema: target.schema, name: 'wikichanges' };
    await warehouse.createRawTables([table]);
    log.info(`Reading ${source.origin} into ${target.path}. Press Ctrl-C to stop.`);

    const monitor = new Monitor(source.origin, log);
    const ingest = (signal: AbortSignal) =>
      pump(source, warehouseSink(warehouse, table), {
        signal,
        onProgress: (totals) => (monitor.totals = totals),
      });
    const upkeep = (signal: AbortSignal) =>
      keepUp(invocation, project, warehouse, {
        signal,
        onTables: (tables) => (monitor.tables = tables),
      });
    await runTogether([ingest, upkeep], invocation.signal).finally(() => monitor.stop());

    const { stored, rejected } = monitor.totals;
    if (rejected > 0) log.warn(`${counted(rejected, 'record')} went to wikiflow_rejects.`);
    log.info(`Stopped, with ${counted(stored, 'event')} stored.`);
    return 0;
  });
}

async function chooseSource(
  { env, log }: Invocation,
  target: Target,
  options: Options,
): Promise<{ source: Source; target: Target }> {
  const url = streamUrl(env);
  const since = options.since === undefined ? undefined : parseSince(options.since);
  const stream = streamSource({ url, since, env, log });
  const obstacle = options.simulateIfOffline ? await probeStream(url, env) : undefined;
  if (obstacle === undefined) return { source: stream, target };

  const simulation = simulationOf(target);
  log.warn(
    `${stream.origin} cannot be reached: ${obstacle}\n` +
      'Going on with SIMULATED events, in a separate database. For other commands to use it, set\n' +
      `  WIKIFLOW_DATABASE=${simulation.path}`,
  );
  return { source: { ...simulatedSource(), origin: 'SIMULATED events' }, target: simulation };
}
