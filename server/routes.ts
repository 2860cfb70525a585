import type { IncomingMessage, ServerResponse } from 'node:http';
import { MINUTE } from '../common/duration.js';
import type { Logger } from '../common/log.js';
import { collectRows } from '../warehouse/rows.js';
import { sendCount } from './count.js';
import { sendDashboardFile } from './dashboard-files.js';
import { HttpError, JSON_TYPE, send, sendJson } from './http.js';
import { Metrics } from './metrics.js';
import { ModelDetails, listModels } from './models.js';
import { nodeNamed } from './names.js';
import { openApiDocument } from './openapi/document.js';
import type { Pipeline } from './pipeline.js';
import { Hub } from './push/hub.js';
import { QueryGate } from './rows/query-gate.js';
import { parseRowQuery } from './rows/row-query.js';
import { RowReader } from './rows/row-reader.js';

export interface Call {
  readonly request: IncomingMessage;
  readonly response: ServerResponse;
  readonly path: string;
  /** What stands for `{name}` in the route. */
  readonly name: string;
  readonly parameters: URLSearchParams;
  /** Aborts if the client leaves. */
  readonly signal: AbortSignal;
}

export type Handler = (call: Call) => Promise<void> | void;

/** The route of whatever path no other has. */
export const DASHBOARD = '/';
/** They tell nothing of the data, and an orchestrator calls them without a token. */
export const PROBES: readonly string[] = ['/healthz', '/readyz'];

/** Every route only reads. */
export function createRoutes(pipeline: Pipeline, log: Logger) {
  // A metered warehouse may have to start first.
  const gate = new QueryGate(pipeline.warehouse, pipeline.isMetered ? MINUTE : undefined);
  const reader = new RowReader(pipeline, gate);
  const details = new ModelDetails(pipeline, reader);
  const hub = new Hub(pipeline, reader, log);
  const metrics = new Metrics(pipeline, hub);
  const json =
    (read: (call: Call) => unknown): Handler =>
    async (call) =>
      sendJson(call.response, await read(call));

  async function readiness(): Promise<object> {
    if (pipeline.isStarting) throw new HttpError(503, 'the models are being built.');
    const select = { sql: 'select 1', parameters: [] };
    const answer = pipeline.isMetered
      ? pipeline.versions()
      : collectRows(pipeline.warehouse.query(select));
    await answer.catch(() => Promise.reject(new HttpError(503, 'the warehouse does not answer.')));
    return { status: 'ready' };
  }

  const routes = new Map<string, Handler>([
    [DASHBOARD, ({ path, request, response }) => sendDashboardFile(path, request, response)],
    ['/api/models', json(() => listModels(pipeline))],
    ['/api/models/{name}', json(({ name }) => details.describe(name))],
    [
      '/api/models/{name}/rows',
      async ({ name, parameters, response, signal }) => {
        const node = nodeNamed(pipeline.live.project, name);
        send(response, JSON_TYPE, await reader.read(node, parseRowQuery(parameters), signal));
      },
    ],
    ['/api/status', json(() => pipeline.status())],
    ['/api/events', ({ parameters, response }) => hub.subscribe(parameters, response)],
    ['/count', (call) => sendCount(pipeline, gate, call)],
    [
      '/metrics',
      async ({ response }) => send(response, metrics.contentType, await metrics.render()),
    ],
    ['/healthz', json(() => ({ status: 'ok' }))],
    ['/readyz', json(readiness)],
    ['/openapi.json', json(openApiDocument)],
  ]);
  return { routes, metrics };
}
