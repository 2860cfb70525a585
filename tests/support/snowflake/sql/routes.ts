import { randomUUID } from 'node:crypto';
import type { IncomingMessage, ServerResponse } from 'node:http';
import { buffer } from 'node:stream/consumers';
import { gunzipSync, gzipSync } from 'node:zlib';
import { Refusal, TEXT } from './dialect.js';
import type { Result } from './results.js';
import { Sessions } from './sessions.js';

const CHUNK_ROWS = 5000;
const PARAMETERS = Object.entries({
  TIMEZONE: 'UTC',
  JS_TREAT_INTEGER_AS_BIGINT: true,
  DATE_OUTPUT_FORMAT: 'YYYY-MM-DD',
  TIME_OUTPUT_FORMAT: 'HH24:MI:SS.FF6',
  TIMESTAMP_OUTPUT_FORMAT: 'YYYY-MM-DD HH24:MI:SS.FF9 TZHTZM',
  BINARY_OUTPUT_FORMAT: 'HEX',
}).map(([name, value]) => ({ name, value }));

interface Backend {
  /** Throws a `Refusal` for wrong credentials. */
  checkLogin(data: Record<string, string>, query: URLSearchParams): void;
  run(sql: string): Promise<Result>;
}

/** Puts each bound value in the place of its `?`. */
function withBindings({ sqlText, bindings }) {
  if (bindings === undefined) return sqlText;
  let position = 0;
  return sqlText.replace(new RegExp(`${TEXT}|"[^"]*"|\\?`, 'g'), (token: string) => {
    if (token !== '?') return token;
    if (!(++position in bindings)) throw new Refusal('002049', 'Bind variable ? not set.');
    const { type, value } = bindings[position];
    return type === 'TEXT' ? `'${value.replace(/['\\]/g, '\\$&')}'` : value;
  });
}

/** The routes that snowflake-sdk calls. */
export function sqlRoutes({ checkLogin, run }: Backend) {
  const sessions = new Sessions();
  const chunks = new Map<string, Result['rowset']>();
  const state = {
    /** Statements that match are taken on and never end. */
    hang: undefined as RegExp | undefined,
    /** The statements that a client cancelled. */
    cancelled: [] as string[],
    chunksFetched: 0,
  };
  const hanging = new Map<string, string>();
  const inProgress = (queryId: string) => ({
    code: '333333',
    data: { queryId, getResultUrl: `/queries/${queryId}/result` },
  });

  /** A request that the driver retries is not run twice. */
  const writes = new Map<string, Promise<Result>>();
  function start(sql: string, queryId: string) {
    const result = run(sql);
    if (!/^(select|with|show)/.test(sql)) writes.set(queryId, result);
    return result;
  }

  /** The request's id serves as the query's, so that a statement can be cancelled by either. */
  async function query(sql: string, queryId: string, origin: string) {
    if (state.hang?.test(sql)) return hanging.set(queryId, sql) && inProgress(queryId);
    const { rowtype, rowset } = await (writes.get(queryId) ?? start(sql, queryId));
    const total = rowset.length;
    const later: object[] = [];
    for (let at = CHUNK_ROWS; at < total; at += CHUNK_ROWS) {
      const [path, rows] = [`/chunks/${randomUUID()}`, rowset.slice(at, at + CHUNK_ROWS)];
      chunks.set(path, rows);
      later.push({ url: origin + path, rowCount: rows.length });
    }
    const first = { rowset: rowset.slice(0, CHUNK_ROWS), chunks: later, total, returned: total };
    return { data: { queryId, version: 1, parameters: PARAMETERS, rowtype, ...first } };
  }

  async function answer(url: URL, { headers }: IncomingMessage, body) {
    const { pathname, searchParams } = url;
    if (pathname === '/session/v1/login-request') {
      checkLogin(body.data, searchParams);
      return { data: sessions.open() };
    }
    if (pathname === '/session/token-request')
      return { data: sessions.renew(headers.authorization) };
    const login = sessions.check(headers.authorization);
    const [, inPath, verb] = /^\/queries\/(.+)\/(.+)$/.exec(pathname) ?? [];
    const queryId = body.requestId ?? inPath;
    if (pathname === '/session') login.state = 'gone';
    if (verb === 'abort-request') state.cancelled.push(hanging.get(queryId) ?? '');
    if (verb === 'abort-request') hanging.delete(queryId);
    if (verb === 'result') {
      await new Promise((resolve) => setTimeout(resolve, 20));
      if (hanging.has(queryId)) return inProgress(queryId);
      throw new Refusal('000604', 'SQL execution canceled');
    }
    return verb === 'query-request'
      ? query(withBindings(body), searchParams.get('requestId') ?? '', url.origin)
      : {};
  }

  async function handle(request: IncomingMessage, response: ServerResponse) {
    const url = new URL(request.url ?? '', `http://${request.headers.host}`);
    const chunk = chunks.get(url.pathname);
    if (chunk) {
      state.chunksFetched++;
      response.writeHead(200, { 'content-encoding': 'gzip', 'content-type': 'text/plain' });
      return Boolean(response.end(gzipSync(JSON.stringify(chunk).slice(1, -1))));
    }
    if (!/^\/(session|queries|telemetry)\b/.test(url.pathname)) return false;
    const bytes = await buffer(request);
    const text = String(request.headers['content-encoding'] === 'gzip' ? gunzipSync(bytes) : bytes);
    const reply = await answer(url, request, JSON.parse(text || '{}')).then(
      (fields) => ({ success: true, ...fields }),
      ({ code = '000603', message }) => {
        const data = code.startsWith('39') ? null : { sqlState: '42000', queryId: randomUUID() };
        return { success: false, code, message, data };
      },
    );
    response.writeHead(200, { 'content-type': 'application/json' });
    return Boolean(response.end(JSON.stringify(reply)));
  }

  return Object.assign(state, { handle, sessions });
}
