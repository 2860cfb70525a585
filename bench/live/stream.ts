import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { systemClock } from '../../common/clock.js';
import { play } from '../../ingest/simulator/playback.js';
import { Simulation, eventFrame } from '../../ingest/simulator/simulation.js';

/** A stream that stays quiet until it is told to flow, so that start-up leaves no backlog. */
export async function quietStream(rate: number) {
  const server = createServer();
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const connected = once(server, 'request').then(([, response]) => {
    response.writeHead(200, { 'content-type': 'text/event-stream' }).write(':ok\n\n');
    return response;
  });
  const stop = new AbortController();
  let simulation: Simulation;
  let sent = 0;

  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}/`,

    /** Sends events at their rate for this long. A slow reader does not slow it. */
    async flow(seconds: number): Promise<number> {
      const response = await connected;
      simulation = new Simulation({ seed: 2, rate, start: Date.now() });
      const playback = { from: 0, to: rate * seconds, clock: systemClock, signal: stop.signal };
      for await (const events of play(simulation, playback)) {
        response.write(events.map(eventFrame).join(''));
        sent += events.length;
      }
      return sent;
    },

    /** When each event that the models count was due to be sent: no repeat, and no canary. */
    countedTimes(): number[] {
      const ids = new Set<string>();
      return Array.from({ length: sent }, (_, index) => index).flatMap((index) => {
        const { meta } = JSON.parse(simulation.event(index).json);
        if (meta.domain === 'canary' || ids.has(meta.id)) return [];
        ids.add(meta.id);
        return simulation.arrival(index);
      });
    },

    close(): void {
      stop.abort();
      server.close().closeAllConnections();
    },
  };
}

export type Stream = Awaited<ReturnType<typeof quietStream>>;
