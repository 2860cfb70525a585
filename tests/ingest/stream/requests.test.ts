import type { Duplex } from 'node:stream';
import { expect, test } from 'vitest';
import { UsageError } from '../../../common/errors.js';
import { packageVersion } from '../../../common/package.js';
import { answering, closingAfter, sending, streamServer } from '../../support/stream-server.js';
import { read } from './reading.js';

const EVENT = sending('data: {}\n\n');
const basic = (credentials: string) => `Basic ${btoa(credentials)}`;

test("the User-Agent names wikiflow and the user's contact", async () => {
  const { url, requests } = await streamServer(EVENT);
  await read(url, 1, { env: { WIKIFLOW_CONTACT: 'zoë@example.org' } });
  const expected = `wikiflow/${packageVersion()} (zo%C3%AB@example.org)`;
  expect(requests[0]?.headers['user-agent']).toBe(expected);
});

test('credentials are sent, and appear in no log, reject or checkpoint', async () => {
  const { host, requests } = await streamServer(
    (response, request) => response.writeHead(500).end(`No route for ${request.url}`),
    closingAfter('data: broken\n\n'),
    EVENT,
  );
  const reading = await read(`http://me:secret%40one@${host}/s?token=secret-two`, 1);
  expect(requests[0]?.headers.authorization).toBe(basic('me:secret@one'));
  expect(requests[0]?.url).toBe('/s?token=secret-two');
  expect(reading.rejects).toHaveLength(1);
  const written = [reading.logged, reading.rejects, [...reading.checkpoints]];
  expect(JSON.stringify(written)).not.toContain('secret');
});

test('a redirect is followed, but the password does not go to another server', async () => {
  const target = await streamServer(EVENT);
  const { host } = await streamServer(answering(307, { location: target.url }));
  expect((await read(`http://me:secret@${host}/`, 1)).contents).toEqual(['{}']);
  expect(target.requests[0]?.headers).not.toHaveProperty('authorization');
});

test('HTTP_PROXY carries the request, unless NO_PROXY names the host', async () => {
  const [proxy, direct] = [await streamServer(EVENT), await streamServer(EVENT)];
  const env = { HTTP_PROXY: `me:secret@${proxy.host}` };
  await read(direct.url, 1, { env });
  await read(direct.url, 1, { env: { ...env, no_proxy: '127.0.0.1' } });
  expect(proxy.requests.map(({ url }) => url)).toEqual([direct.url]);
  expect(proxy.requests[0]?.headers['proxy-authorization']).toBe(basic('me:secret'));
  expect(direct.requests).toHaveLength(1);
});

test('HTTPS_PROXY is asked for a tunnel, and its lasting refusal stops the stream', async () => {
  const [proxy, direct] = [await streamServer(), await streamServer()];
  const tunnels = new Set<string | undefined>();
  proxy.server.on('connect', (request, socket: Duplex) => {
    tunnels.add(request.url);
    socket.end('HTTP/1.1 407 Proxy Authentication Required\r\n\r\n');
  });
  const reading = read(`https://${direct.host}/`, 1, { env: { https_proxy: proxy.host } });
  await expect(reading).rejects.toThrow('the proxy answered 407');
  expect([...tunnels]).toEqual([direct.host]);
});

test('a wrong setting is a usage error that names it', async () => {
  const { url } = await streamServer(EVENT);
  await expect(read('not a url', 1)).rejects.toThrow(UsageError);
  for (const name of ['HTTP_PROXY', 'WIKIFLOW_STREAM_TIMEOUT']) {
    await expect(read(url, 1, { env: { [name]: 'so on' } })).rejects.toThrow(name);
  }
});
