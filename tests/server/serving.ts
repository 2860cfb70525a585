import { get } from 'node:http';
import { text } from 'node:stream/consumers';
import { onTestFinished } from 'vitest';
import { silentLogger } from '../../common/log.js';
import { deploy } from '../../runner/build/deploy.js';
import { loadProject } from '../../runner/project/load-project.js';
import { LiveProject } from '../../runner/refresh/live-project.js';
import { accessOf } from '../../server/access.js';
import { Pipeline } from '../../server/pipeline.js';
import { startServer } from '../../server/server.js';
import { openWarehouse } from '../../warehouse/open.js';
import { collectRows } from '../../warehouse/rows.js';
import type { Files } from '../support/folders.js';
import { smallProject } from '../support/project.js';

export const PATIENT = { timeout: 30_000 };

export const dynamic = (sql: string, lag = '1 minute') =>
  `{{ config(materialized='dynamic_table', target_lag='${lag}') }} ${sql}`;

/** Builds a project of `files`, and serves it as `serve` would. `before` runs ahead of the build. */
export async function serving(files: Files, { env = {}, before = '', ingest = undefined } = {}) {
  const projectDir = smallProject(files);
  const load = () =>
    loadProject({ projectDir, env: { WIKIFLOW_DATABASE: ':memory:' }, log: silentLogger });
  const live = new LiveProject(await load(), load, silentLogger);
  const warehouse = await openWarehouse(live.project.target, silentLogger);
  onTestFinished(warehouse.close);
  const sql = (statement: string) => collectRows(warehouse.query(statement));
  if (before) await sql(before);
  await deploy(live.project, warehouse, [...live.project.nodes.values()]);

  /** The SQL that the server has run. */
  const queries: string[] = [];
  const query = (select, signal) => (queries.push(select.sql), warehouse.query(select, signal));
  const pipeline = new Pipeline(live, { ...warehouse, query }, live.project.target, ingest);
  const server = await startServer(pipeline, accessOf({ port: 0 }, env), silentLogger);
  onTestFinished(server.close);
  return { ...clientOf(server.url), warehouse, pipeline, sql, queries };
}

export function clientOf(url: string) {
  const open = (path: string, headers = {}) =>
    new Promise<import('node:http').IncomingMessage>((resolve, reject) =>
      get(url, { path, headers, agent: false }, resolve).on('error', reject),
    );
  async function request(path: string, headers = {}) {
    const response = await open(path, headers);
    const body = await text(response);
    const json = response.headers['content-type']?.includes('json') ? JSON.parse(body) : undefined;
    return { status: response.statusCode, headers: response.headers, body, json };
  }

  /** Gathers a stream's events by name. */
  async function listen(...queries: string[]) {
    const response = await open(
      `/api/events?${new URLSearchParams(queries.map((query) => ['rows', query]))}`,
    );
    const events = { rows: [], rows_error: [], status: [], models: [] };
    let held = '';
    response
      .setEncoding('utf8')
      .on('error', () => {})
      .on('data', (chunk) => {
        const frames = (held + chunk).split('\n\n');
        held = frames.pop();
        for (const frame of frames) {
          const [, name, data] = /^event: (\w+)\ndata: ([^\n]*)$/.exec(frame) ?? [];
          events[name]?.push(JSON.parse(data));
        }
      });
    return { ...events, close: () => response.destroy() };
  }
  return { url, open, request, listen };
}
