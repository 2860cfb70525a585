import { expect, onTestFinished, test } from 'vitest';
import { systemClock } from '../../../common/clock.js';
import { HOUR, MINUTE } from '../../../common/duration.js';
import { simulatedEvents, Simulation } from '../../../ingest/simulator/simulation.js';
import { type ServeOptions, serveSimulation } from '../../../ingest/simulator/simulator-server.js';
import { read } from '../stream/reading.js';

const OPTIONS = { seed: 1, start: Date.now() - HOUR };
const simulation = new Simulation(OPTIONS);

async function serve(options: Partial<ServeOptions> = {}) {
  const server = await serveSimulation(simulation, {
    port: 0,
    count: 1000,
    clock: undefined,
    ...options,
  });
  onTestFinished(() => server.close());
  return server.url;
}

test('a finite stream is served whole', async () => {
  const { contents } = await read(await serve(), 1000);
  expect(contents).toEqual([...simulatedEvents(OPTIONS, 1000)]);
});

test('an endless stream is joined at its latest event', async () => {
  const { contents } = await read(await serve({ count: Infinity, clock: systemClock }), 1);
  const { meta } = JSON.parse(contents[0] ?? '');
  expect(Date.parse(meta.dt)).toBeGreaterThan(OPTIONS.start + HOUR - 11 * MINUTE);
});

test('since resumes at that time', async () => {
  const { contents } = await read(await serve(), 1, { since: simulation.arrival(700) });
  expect(contents).toEqual([simulation.event(700).json]);
});

test('Last-Event-ID overrides since', async () => {
  const id = JSON.stringify([{ topic: 'eqiad', partition: 0, timestamp: simulation.arrival(999) }]);
  const { body } = await fetch(`${await serve()}?since=0`, { headers: { 'last-event-id': id } });
  let text = '';
  for await (const piece of body?.pipeThrough(new TextDecoderStream()) ?? []) {
    text += piece;
    if (text.endsWith('}\n\n')) break;
  }
  expect(text.match(/^data: .*/gm)).toEqual([`data: ${simulation.event(999).json}`]);
});

test('a time that cannot be read is a 400', async () => {
  const url = await serve();
  expect((await fetch(`${url}?since=soon`)).status).toBe(400);
  expect((await fetch(url, { headers: { 'last-event-id': '[]' } })).status).toBe(400);
});

test('a port in use is named', async () => {
  const port = Number(new URL(await serve()).port);
  await expect(serve({ port })).rejects.toThrow(`port ${port}: it is in use`);
});
