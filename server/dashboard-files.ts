import { readFile, stat } from 'node:fs/promises';
import type { IncomingMessage, ServerResponse } from 'node:http';
import { extname, join } from 'node:path';
import { packageRoot } from '../common/package.js';
import { HttpError, send } from './http.js';

const FOLDER = join(packageRoot(), 'dist/dashboard');
/** No part may begin with a dot, so a path cannot leave the folder. */
const PLAIN_PATH = /^(\/[\w-][\w.-]*)+$/;
const TYPES: Readonly<Record<string, string>> = {
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript; charset=utf-8',
  '.css': 'text/css; charset=utf-8',
  '.svg': 'image/svg+xml',
  '.png': 'image/png',
  '.woff2': 'font/woff2',
};

export async function sendDashboardFile(
  path: string,
  request: IncomingMessage,
  response: ServerResponse,
): Promise<void> {
  const name = path === '/' ? '/index.html' : path;
  const [file, type] = [join(FOLDER, name), TYPES[extname(name)]];
  const stats = PLAIN_PATH.test(name) ? await stat(file).catch(() => undefined) : undefined;
  if (type === undefined || !stats?.isFile()) {
    throw new HttpError(
      404,
      path === '/'
        ? 'the dashboard is not built. Run: npm run build'
        : 'there is no such route. See /openapi.json.',
    );
  }
  const tag = `"${stats.size}-${stats.mtimeMs}"`;
  response.setHeader('etag', tag).setHeader('cache-control', 'private, no-cache');
  if (request.headers['if-none-match'] === tag) response.writeHead(304).end();
  else send(response, type, await readFile(file));
}
