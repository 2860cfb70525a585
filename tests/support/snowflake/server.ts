// Our own stand-in for Snowflake, written from its documentation and its driver's source. It is
// strict about what it knows and refuses the rest, but it is no evidence of what Snowflake does.
import { generateKeyPairSync } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { Mutex } from '../../../common/mutex.js';
import { Secret } from '../../../common/secret.js';
import type { SnowflakeTarget } from '../../../warehouse/target.js';
import { jwtFault } from './jwt-check.js';
import { WAREHOUSES } from './sql/definitions.js';
import { Refusal } from './sql/dialect.js';
import { runSchedule } from './sql/dynamic-tables.js';
import { fromObjects } from './sql/results.js';
import { sqlRoutes } from './sql/routes.js';
import { type Rule, needsWarehouse, runStatement } from './sql/statements.js';
import { DATABASE, Store, sqlName } from './sql/store.js';
import { streamingRoutes } from './streaming/routes.js';

const { privateKey, publicKey } = generateKeyPairSync('rsa', { modulusLength: 2048 });
const LOGIN = { account: 'acme-test', user: 'wikiflow', publicKey };
export const PASSWORD = 'secret-password';

export type SnowflakeServer = Awaited<ReturnType<typeof startSnowflake>>;

/** One account with an empty database, on a loopback port. The caller closes it. */
export async function startSnowflake() {
  const store = await Store.open();
  const turns = new Mutex();
  /** Every statement received, in order. */
  const statements: string[] = [];
  const requests: string[] = [];
  const extraRules: Rule[] = [];

  const run = (text: string) => turns.run(() => runStatement(store, text, extraRules));
  const hooks = new Map<RegExp, () => Promise<unknown>>();
  async function receive(text: string) {
    statements.push(text);
    for (const [pattern, hook] of hooks) if (pattern.test(text)) await hook();
    return run(text);
  }
  const sql = sqlRoutes({ checkLogin, run: receive });
  const streaming = streamingRoutes({
    ...LOGIN,
    tables: {
      exists: async (table) => table.database === DATABASE && store.entries.has(sqlName(table)),
      insert: (table, rows) => turns.run(() => store.appendJson(sqlName(table), rows)),
    },
  });
  const server = createServer((request, response) => {
    requests.push(request.url?.split('?')[0] ?? '');
    void (async () => {
      const isKnown =
        (await sql.handle(request, response)) || (await streaming.handle(request, response));
      if (!isKnown) response.writeHead(404).end();
    })().catch(() => response.destroy());
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');

  const pem = String(privateKey.export({ type: 'pkcs8', format: 'pem' }));
  const shared = {
    type: 'snowflake',
    account: LOGIN.account,
    user: LOGIN.user,
    role: 'WIKIFLOW',
    warehouse: WAREHOUSES[0],
    database: DATABASE,
    schema: 'PUBLIC',
    threads: 1,
    host: '127.0.0.1',
    port: (server.address() as AddressInfo).port,
    protocol: 'http',
  } as const;
  /** The same target as an output of profiles.yml. */
  const output = { ...shared, private_key: pem };

  return {
    target: { ...shared, name: 'prod', privateKey: new Secret(pem) } as SnowflakeTarget,
    output,
    /** A whole profiles.yml, whose only target is this server. */
    profile: (name: string, more: object = {}) =>
      JSON.stringify({ [name]: { target: 'prod', outputs: { prod: { ...output, ...more } } } }),
    statements,
    /** Those that Snowflake would run on a warehouse. */
    billed: () => statements.filter(needsWarehouse),
    /** The path of every request. */
    requests,
    /** Sessions and their faults; and the same for Snowpipe Streaming. */
    sql,
    streaming,
    /** Runs a statement as another user would, and leaves it out of `statements`. */
    run,
    /** Changes rows behind the catalog's back, in DuckDB's SQL. */
    tamper: (text: string) => turns.run(() => store.duckdb.run(text)),
    /** Has something happen just before each statement that matches. Gives the undoing. */
    before(pattern: RegExp, hook: () => Promise<unknown>) {
      hooks.set(pattern, hook);
      return () => void hooks.delete(pattern);
    },
    /** One turn of the scheduler, which never runs by itself. */
    runSchedule: () => turns.run(() => runSchedule(store)),
    /** Answers whole statements that match, ahead of the built-in rules. Gives the undoing. */
    answer(
      pattern: RegExp,
      rows: (match: string[]) => Record<string, unknown>[] | Promise<Record<string, unknown>[]>,
    ) {
      const rule: Rule = [pattern.source, async (_, match) => fromObjects(await rows(match))];
      extraRules.unshift(rule);
      return () => void extraRules.splice(extraRules.indexOf(rule), 1);
    },
    async close() {
      server.closeAllConnections();
      await new Promise((resolve) => server.close(resolve));
      await turns.run(async () => store.close());
    },
  };
}

function checkLogin(data: Record<string, string>, query: URLSearchParams) {
  const isUser =
    `${data.ACCOUNT_NAME}.${data.LOGIN_NAME}`.toLowerCase() === `${LOGIN.account}.${LOGIN.user}`;
  if (data.AUTHENTICATOR === 'SNOWFLAKE_JWT') {
    if (!isUser || driverJwtFault(data.TOKEN)) throw new Refusal('390144', 'JWT token is invalid.');
  } else if (!isUser || data.PASSWORD !== PASSWORD) {
    throw new Refusal('390100', 'Incorrect username or password was specified.');
  }
  const role = query.get('roleName') ?? 'WIKIFLOW';
  if (role !== 'WIKIFLOW')
    throw new Refusal(
      '390189',
      `Role '${role}' specified in the connect string does not exist or not authorized.`,
    );
}

/** The driver gives its times in milliseconds, which Snowflake takes too. */
function driverJwtFault(jwt: string) {
  const { iat, exp } = JSON.parse(Buffer.from(jwt.split('.')[1], 'base64url').toString());
  return exp <= Date.now() ? 'it has expired' : jwtFault(jwt, LOGIN, iat * 1000);
}
