import { expect, test } from 'vitest';
import { silentLogger } from '../../common/log.js';
import { accessOf } from '../../server/access.js';
import { SCHEMAS } from '../../server/openapi/schemas.js';
import { createRoutes } from '../../server/routes.js';
import { startServer } from '../../server/server.js';
import { dynamic, serving } from './serving.js';

const TOKEN = 'a-token-of-enough-length';
const SHOP = {
  'seeds/prices.csv': 'item,price\ntea,3\n',
  'models/totals.sql': dynamic(
    `select item, sum(price) as total from {{ ref('prices') }} group by 1`,
  ),
  'models/shop.yml': `models:
  - name: totals
    description: One row for each item.
    columns: [{ name: item, description: What was sold., data_tests: [unique] }, { name: gone }]`,
};

test('models are listed and described as the OpenAPI document says', async () => {
  const { request, pipeline } = await serving(SHOP);
  const { json: models } = await request('/api/models');
  expect(models).toMatchObject([
    { name: 'prices', kind: 'seed', parents: [], status: null, error: null },
    {
      name: 'totals',
      kind: 'dynamic_table',
      parents: ['prices'],
      status: { state: 'active', rows: 1, target_lag_seconds: 60 },
    },
  ]);
  const { json: detail } = await request('/api/models/totals');
  expect(detail).toMatchObject({
    description: 'One row for each item.',
    columns: [
      { name: 'item', type: 'VARCHAR', description: 'What was sold.' },
      { name: 'total' },
      { name: 'gone', type: null },
    ],
    sql: SHOP['models/totals.sql'],
    compiled_sql: expect.stringContaining('"prices"'),
    plan: expect.arrayContaining([expect.objectContaining({ strategy: 'aggregate' })]),
    tests: [{ name: expect.stringContaining('unique'), severity: 'error' }],
    history: [{ action: 'full', reason: 'first build' }],
  });
  expect(new Set(Object.keys(detail))).toEqual(new Set(SCHEMAS.ModelDetail.required));
  const { json: document } = await request('/openapi.json');
  expect(['/', ...Object.keys(document.paths)]).toEqual([
    ...createRoutes(pipeline, silentLogger).routes.keys(),
  ]);
});

test('metrics cover models and requests, under a bounded set of labels', async () => {
  const { request } = await serving(SHOP);
  await request('/api/models/nothing/rows');
  const { body } = await request('/metrics');
  expect(body).toContain(
    'wikiflow_http_requests_total{route="/api/models/{name}/rows",status="404"} 1',
  );
  expect(body).toContain('wikiflow_model_failures_total{model="totals"} 0');
  expect(body).toMatch(/^wikiflow_model_lag_seconds{model="totals"} \d/m);
  expect(body.split('\n').filter((line) => !/^(#|wikiflow_|$)/.test(line))).toEqual([]);
});

test('without a token, only its own host names and pages are answered', async () => {
  const { request, url } = await serving(SHOP, {
    env: { WIKIFLOW_ALLOWED_HOSTS: 'Stats.example:443' },
  });
  const statusAs = async (host: string) => (await request('/api/models', { host })).status;
  for (const host of ['localhost:1', '[::1]:80', '127.0.0.1', 'stats.example'])
    expect(await statusAs(host), host).toBe(200);
  for (const host of ['other.example', 'localhost.other.example', '127.0.0.1.other.example'])
    expect(await statusAs(host), host).toBe(403);
  expect((await request('/api/models', { 'sec-fetch-site': 'cross-site' })).status).toBe(403);
  expect((await fetch(`${url}api/models`, { method: 'POST' })).status).toBe(405);
  expect((await request('/../cli/main.js')).status).toBe(404);
  expect((await request('/')).headers['content-security-policy']).toMatch(
    /^default-src 'none'; script-src 'self';/,
  );
});

test('a token guards all but the probes, and a browser can give it as a password', async () => {
  const { request } = await serving(SHOP, { env: { WIKIFLOW_API_TOKEN: TOKEN } });
  const basic = { authorization: `Basic ${btoa(`anyone:${TOKEN}`)}` };
  for (const path of [
    '/',
    '/api/models',
    '/api/events',
    '/metrics',
    '/count',
    `/api/status?token=${TOKEN}`,
  ])
    expect(await request(path), path).toMatchObject({
      status: 401,
      headers: { 'www-authenticate': expect.stringMatching(/^Basic/) },
    });
  expect((await request('/api/models', { authorization: `Bearer ${TOKEN}x` })).status).toBe(401);
  expect((await request('/api/models', { authorization: `Bearer ${TOKEN}` })).status).toBe(200);
  expect((await request('/api/models', basic)).status).toBe(200);
  expect((await request('/count?start=1&end=2&callback=f', basic)).status).toBe(403);
  for (const path of ['/healthz', '/readyz']) expect((await request(path)).status).toBe(200);
});

test('an address other than loopback needs a token or --public', () => {
  for (const host of ['0.0.0.0', '::', '127.example'])
    expect(() => accessOf({ host }, {})).toThrow('WIKIFLOW_API_TOKEN');
  expect(() => accessOf({}, { WIKIFLOW_API_TOKEN: 'short' })).toThrow('16 or more');
  expect(accessOf({ host: '0.0.0.0', public: true }, {}).token).toBeUndefined();
  expect(
    JSON.stringify(accessOf({ host: '0.0.0.0' }, { WIKIFLOW_API_TOKEN: TOKEN })),
  ).not.toContain(TOKEN);
});

test('a port that is in use is named', async () => {
  const { url, pipeline } = await serving({});
  const access = accessOf({ port: Number(new URL(url).port) }, {});
  await expect(startServer(pipeline, access, silentLogger)).rejects.toThrow('it is in use');
});
