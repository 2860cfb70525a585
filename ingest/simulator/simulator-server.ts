import { once } from 'node:events';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import type { Clock } from '../../common/clock.js';
import { codeOf, messageOf, UsageError } from '../../common/errors.js';
import { parseWikimediaId } from '../stream/wikimedia-id.js';
import { play } from './playback.js';
import { eventFrame, type Simulation } from './simulation.js';

export interface ServeOptions {
  /** 0 picks a free port. */
  readonly port: number;
  /** How many events the stream has; Infinity for no end. */
  readonly count: number;
  /** Paces the events. Without one, they are sent as fast as they are read. */
  readonly clock: Clock | undefined;
}

export interface SimulatorServer {
  readonly url: string;
  close(): Promise<void>;
}

/** Serves a simulation on loopback, at any path, as Wikimedia serves its stream. */
export async function serveSimulation(
  simulation: Simulation,
  options: ServeOptions,
): Promise<SimulatorServer> {
  const server = createServer((request, response) => {
    respond(simulation, options, request, response).catch(() => response.destroy());
  });
  await once(server.listen(options.port, '127.0.0.1'), 'listening').catch((error: unknown) => {
    const cause = codeOf(error) === 'EADDRINUSE' ? 'it is in use' : messageOf(error);
    throw new UsageError(`Cannot listen on port ${options.port}: ${cause}.`);
  });
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}/v2/stream/recentchange`,
    async close() {
      server.close().closeAllConnections();
      await once(server, 'close');
    },
  };
}

async function respond(
  simulation: Simulation,
  { count, clock }: ServeOptions,
  request: IncomingMessage,
  response: ServerResponse,
): Promise<void> {
  const since = requestedTime(request);
  if (Number.isNaN(since)) {
    response.writeHead(400, { 'content-type': 'application/json' });
    response.end(JSON.stringify({ status: 400, detail: 'Invalid since or Last-Event-ID' }));
    return;
  }
  // A newcomer joins an endless stream at its latest event, and gets a finite one whole.
  const latest = clock ? simulation.indexAt(clock.now()) : count;
  const newcomerStart = count === Infinity && clock ? latest : 0;
  const from = since === undefined ? newcomerStart : Math.min(latest, simulation.indexAt(since));

  const gone = new AbortController();
  const { signal } = gone;
  response.on('close', () => gone.abort());
  response.writeHead(200, { 'content-type': 'text/event-stream; charset=utf-8' }).write(':ok\n\n');
  for await (const events of play(simulation, { from, to: count, clock, signal })) {
    if (!response.write(events.map(eventFrame).join(''))) await once(response, 'drain', { signal });
  }
}

/** `Last-Event-ID` overrides `since`. NaN stands for a value that cannot be read. */
function requestedTime({ headers, url = '' }: IncomingMessage): number | undefined {
  const lastId = headers['last-event-id'];
  if (lastId !== undefined) {
    return parseWikimediaId(String(lastId))?.find((entry) => entry.timestamp)?.timestamp ?? NaN;
  }
  const since = new URLSearchParams(url.split('?')[1]).get('since');
  if (since === null) return undefined;
  return /^\d+$/.test(since) ? Number(since) : Date.parse(since);
}
