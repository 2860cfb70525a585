import type { ServerResponse } from 'node:http';
import { expect, test, vi } from 'vitest';
import { start } from '../../support/cli.js';
import { tempFolder } from '../../support/folders.js';
import { changeAt, framesFor, openStream, streamServer } from '../../support/stream-server.js';
import { privateBroker } from '../broker.js';

const soon = (check: () => unknown) => vi.waitFor(check, { timeout: 90_000, interval: 200 });
const EVENTS = 30_000;

test('the stream is held back while the broker is down, and nothing is lost', async () => {
  const broker = await privateBroker();
  const log = Array.from({ length: EVENTS }, (_, index) => {
    const { data, ...rest } = changeAt(Date.UTC(2024, 0, 1) + index * 1000, index);
    return { ...rest, data: data.replace('{', `{"comment":"${'x'.repeat(1500)}",`) };
  });
  let frames: string[] = [];
  let stream: ServerResponse | undefined;
  const { url, requests } = await streamServer((response, request) => {
    frames = framesFor(request, log);
    stream = openStream(response);
    stream.write(frames.splice(0, 100).join(''));
  });

  const env = { ...broker.env, WIKIFLOW_KAFKA_PARTITIONS: '3' };
  const args = ['ingest', url, '--to', 'kafka', '--max-events', String(EVENTS)];
  const { output, exited } = start(tempFolder(), args, { env });
  await soon(async () => expect(await broker.read('wikichanges')).toHaveLength(100));

  await broker.stop('SIGKILL');
  stream!.write(frames.join(''));
  await soon(() => expect(output.stderr).toContain('is not available'));

  const stopped = start(tempFolder(), args, { env });
  await soon(() => expect(stopped.output.stderr).toContain('Waiting for it'));
  stopped.child.kill('SIGTERM');
  expect(await stopped.exited).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('Stopped while waiting'),
  });

  expect(stream!.writableLength, 'bytes that the server could not send').toBeGreaterThan(0);
  await broker.start();
  const { status, stderr } = await exited;
  expect(status, stderr).toBe(0);
  expect(stderr.match(/is not available|is back/g)).toEqual(['is not available', 'is back']);
  expect(requests).toHaveLength(1);
  const arrived = new Set((await broker.read('wikichanges')).map(({ payload }) => payload));
  expect(log.filter(({ data }) => !arrived.has(data)).length).toBe(0);
});
