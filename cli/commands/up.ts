import { type KafkaSettings, kafkaSettings } from '../../common/kafka/settings.js';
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
import { parseRelation } from '../../warehouse/relation.js';
import { simulationOf } from '../../warehouse/simulation.js';
import { describeTarget, type Target } from '../../warehouse/target.js';
import type { Invocation, Outcome } from '../invocation.js';
import { Monitor } from '../output/monitor.js';
import { whileOpen } from '../session.js';
import type { Route } from '../through-topic.js';
import { keepUp } from '../upkeep.js';

const TOPIC = 'wikichanges';

interface Options {
  readonly since?: string;
  readonly simulateIfOffline?: boolean;
  readonly acceptGap?: boolean;
}

export async function run(invocation: Invocation, options: Options): Promise<Outcome> {
  const { log } = invocation;
  const { acceptGap } = options;
  const brokers = kafkaSettings(invocation.env);
  const project = await loadProject(invocation);
  const { source, target } = await chooseSource(invocation, project.target, options);
  // Made-up events stay out of the real topic, as they do out of the real database.
  const kafka = target === project.target ? brokers : undefined;

  return whileOpen(target, invocation, async (warehouse) => {
    const table = parseRelation(TOPIC, target);
    await warehouse.createRawTables([table]);
    const via = kafka ? ` through topic ${TOPIC}` : '';
    log.info(
      `Reading ${source.origin}${via} into ${describeTarget(target)}. Press Ctrl-C to stop.`,
    );

    const monitor = new Monitor(source.origin, log);
    const route = { source, landing: warehouse, table, target, monitor, acceptGap };
    const ingest = await ingestTasks(invocation, kafka, route);
    const upkeep = (signal: AbortSignal) =>
      keepUp(invocation, project, warehouse, {
        signal,
        onTables: (tables) => (monitor.tables = tables),
      });
    await runTogether([...ingest, upkeep], invocation.signal).finally(() => monitor.stop());

    const { totals, rejected } = monitor;
    if (rejected > 0) log.warn(`${counted(rejected, 'record')} went to wikiflow_rejects.`);
    log.info(`Stopped, with ${counted(totals.stored, 'event')} stored.`);
    return 0;
  });
}

/** The broker's client is loaded only if it is used. */
async function ingestTasks(invocation: Invocation, kafka: KafkaSettings | undefined, route: Route) {
  if (kafka) return (await import('../through-topic.js')).throughTopic(invocation, kafka, route);
  const { source, landing, table, monitor } = route;
  const direct = (signal: AbortSignal) =>
    pump(source, warehouseSink(landing, table), {
      signal,
      onProgress: (totals) => (monitor.totals = totals),
    });
  return [direct];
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
