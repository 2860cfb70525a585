import { once } from 'node:events';
import { systemClock } from '../../common/clock.js';
import { play } from '../../ingest/simulator/playback.js';
import { Simulation } from '../../ingest/simulator/simulation.js';
import { serveSimulation } from '../../ingest/simulator/simulator-server.js';
import type { Invocation, Outcome } from '../invocation.js';

interface Options {
  readonly events?: number;
  readonly rate?: number;
  readonly seed: number;
  readonly port?: number;
}

export async function run(invocation: Invocation, options: Options): Promise<Outcome> {
  const { log, signal } = invocation;
  const { events: count = Infinity, rate, seed, port } = options;
  // An endless stream is always paced, since at full speed it would soon fill a disk.
  const clock = rate !== undefined || count === Infinity ? systemClock : undefined;
  const simulation = new Simulation({ seed, rate, start: clock?.now() });

  if (port === undefined) {
    for await (const events of play(simulation, { from: 0, to: count, clock, signal })) {
      invocation.print(events.map(({ json }) => json).join('\n'));
      await readerCatchesUp(signal);
    }
    return;
  }

  const server = await serveSimulation(simulation, { port, count, clock });
  log.info(`Serving made-up events at ${server.url}`, { url: server.url });
  if (!signal.aborted) await once(signal, 'abort');
  await server.close();
}

/** Node queues what a pipe cannot take yet, without limit. */
async function readerCatchesUp(signal: AbortSignal): Promise<void> {
  if (!process.stdout.writableNeedDrain) return;
  await once(process.stdout, 'drain', { signal }).catch(() => undefined);
}
