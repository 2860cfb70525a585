import { once } from 'node:events';
import { type IncomingMessage, type Server, type ServerResponse, createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { unescape } from 'node:querystring';
import { UsageError, codeOf, messageOf } from '../common/errors.js';
import type { Logger } from '../common/log.js';
import { type Access, admit } from './access.js';
import { HttpError, asHttpError, sendJson } from './http.js';
import type { Pipeline } from './pipeline.js';
import { DASHBOARD, PROBES, createRoutes } from './routes.js';

const USUAL_PORT = 8080;
const MODEL_PATH = /^\/api\/models\/([^/]+)(\/rows)?$/;
const CLIENT_LEFT = new HttpError(499, 'the client has left.');

/** Titles and comments come from strangers. Were one ever taken for HTML, it could still run nothing. */
const HEADERS = Object.entries({
  'content-security-policy':
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data:; font-src 'self'; " +
    "connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
  'x-content-type-options': 'nosniff',
  'referrer-policy': 'no-referrer',
  'cache-control': 'no-store',
});

export interface RunningServer {
  readonly url: string;
  close(): Promise<void>;
}

export async function startServer(
  pipeline: Pipeline,
  access: Access,
  log: Logger,
): Promise<RunningServer> {
  const { routes, metrics } = createRoutes(pipeline, log);
  const underWay = new Set<Promise<void>>();

  async function answer(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const began = performance.now();
    const [, path = '', query] = /^([^?]*)\??(.*)$/s.exec(request.url ?? '') ?? [];
    const parameters = new URLSearchParams(query);
    const [, name = '', rest = ''] = MODEL_PATH.exec(path) ?? [];
    const route = name ? `/api/models/{name}${rest}` : routes.has(path) ? path : DASHBOARD;
    const left = new AbortController();
    response.on('close', () => left.abort(CLIENT_LEFT));
    for (const [header, value] of HEADERS) response.setHeader(header, value);
    try {
      if (!PROBES.includes(route))
        admit(access, request, route === '/count' && parameters.has('callback'));
      const allowed = route === '/api/events' ? ['GET'] : ['GET', 'HEAD'];
      if (!allowed.includes(request.method ?? ''))
        throw new HttpError(405, 'this server only reads.', { allow: allowed.join(', ') });
      await routes.get(route)?.({
        request,
        response,
        path,
        parameters,
        name: unescape(name),
        signal: left.signal,
      });
    } catch (error) {
      const { status, message, headers } = asHttpError(error);
      if (status === 500) log.error(`${route} failed: ${messageOf(error)}`);
      if (response.headersSent) return void response.destroy();
      response.statusCode = status;
      for (const [header, value] of Object.entries(headers)) response.setHeader(header, value);
      sendJson(response, { error: message });
    }
    metrics.noteRequest(route, response.statusCode, performance.now() - began);
  }

  const server = createServer((request, response) => {
    const work = answer(request, response).finally(() => underWay.delete(work));
    underWay.add(work);
  });
  await listen(server, access, log);
  const url = urlOf(server.address() as AddressInfo);
  log.info(
    `Dashboard: ${url}${access.token ? ' (any user name; the password is WIKIFLOW_API_TOKEN)' : ''}`,
    { url },
  );
  return {
    url,
    async close() {
      server.close().closeAllConnections();
      await once(server, 'close');
      await Promise.all(underWay);
    },
  };
}

async function listen(server: Server, { host, port }: Access, log: Logger): Promise<void> {
  try {
    await once(server.listen(port ?? USUAL_PORT, host), 'listening');
  } catch (error) {
    const isTaken = codeOf(error) === 'EADDRINUSE';
    if (!isTaken || port !== undefined) {
      const cause = isTaken ? 'it is in use. Choose another with --port' : messageOf(error);
      throw new UsageError(`cannot listen on port ${port ?? USUAL_PORT} of ${host}: ${cause}.`);
    }
    log.info(`Port ${USUAL_PORT} is in use, so another is taken.`);
    await once(server.listen(0, host), 'listening');
  }
}

function urlOf({ address, port }: AddressInfo): string {
  const host = address === '0.0.0.0' || address === '::' ? 'localhost' : address;
  return `http://${host.includes(':') ? `[${host}]` : host}:${port}/`;
}
