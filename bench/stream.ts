import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { packageRoot } from '../common/package.js';
import { eventFrame, Simulation } from '../ingest/simulator/simulation.js';
import { medianRun, run, type Suite, wikiflow } from './harness.js';

const EVENTS_PER_WRITE = 500;

/** Finds the end of each event, as any client must, and does nothing else. */
const DISCARDING_CLIENT = `
  let [, url, left] = process.argv;
  require('node:http').get(url, async (response) => {
    let last;
    for await (const chunk of response) {
      if (last === 10 && chunk[0] === 10) left--;
      for (let at = -2; (at = chunk.indexOf('\\n\\n', at + 2)) !== -1; ) left--;
      last = chunk.at(-1);
      if (left <= 0) break;
    }
  });`;

/** The events are made beforehand, so that the server takes little from the clients' CPU. */
async function serve(count: number) {
  const simulation = new Simulation({ seed: 1 });
  const writes = Array.from({ length: count / EVENTS_PER_WRITE }, (_, write) => {
    const frameAt = (i: number) => eventFrame(simulation.event(write * EVENTS_PER_WRITE + i));
    return Buffer.from(Array.from({ length: EVENTS_PER_WRITE }, (_, i) => frameAt(i)).join(''));
  });
  const server = createServer((_, response) => {
    response.writeHead(200, { 'content-type': 'text/event-stream' });
    Readable.from(writes).pipe(response, { end: false });
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return { server, url: `http://127.0.0.1:${(server.address() as AddressInfo).port}/` };
}

const stream: Suite = async ({ quick, scratch }) => {
  const [count, runs] = quick ? [20_000, 1] : [300_000, 3];
  const { server, url } = await serve(count);
  const land = (events: number) =>
    wikiflow(['ingest', url, '--max-events', String(events)], {
      cwd: packageRoot(),
      env: { WIKIFLOW_DATABASE: join(scratch(), 'bench.duckdb'), no_proxy: '127.0.0.1' },
    });
  const discard = () => run(process.execPath, ['-e', DISCARDING_CLIENT, url, String(count)]);
  try {
    const ours = await medianRun(runs, () => land(count));
    const tenth = await medianRun(runs, () => land(count / 10));
    const baseline = await medianRun(runs, discard);
    return [
      {
        name: `land ${count.toLocaleString('en-US')} events from SSE`,
        unit: 'events/s',
        ours: (count / ours.ms) * 1000,
        baseline: { name: 'a client that discards them', value: (count / baseline.ms) * 1000 },
        target: { on: 'ours', atLeast: 20_000 },
      },
      {
        name: 'peak memory while landing them',
        unit: 'bytes',
        ours: ours.peakBytes,
        baseline: { name: 'a tenth of the events', value: tenth.peakBytes },
        target: { on: 'ratio', atMost: 1.5 },
      },
    ];
  } finally {
    server.close().closeAllConnections();
  }
};

export default stream;
