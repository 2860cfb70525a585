import { generateKeyPairSync } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { expect, onTestFinished } from 'vitest';
import { systemClock } from '../../../../common/clock.js';
import { createLogger } from '../../../../common/log.js';
import { Mutex } from '../../../../common/mutex.js';
import { Secret } from '../../../../common/secret.js';
import type { Batch } from '../../../../warehouse/landing.js';
import { type Rows, rowObjects } from '../../../../warehouse/rows.js';
import {
  type LandingOptions,
  snowflakeLanding,
} from '../../../../warehouse/snowflake/streaming/landing.js';
import type { SnowflakeTarget } from '../../../../warehouse/target.js';
import type { Result } from '../../../support/snowflake/sql/results.js';
import { runStatement } from '../../../support/snowflake/sql/statements.js';
import { DATABASE, Store, sqlName } from '../../../support/snowflake/sql/store.js';
import { streamingRoutes } from '../../../support/snowflake/streaming/routes.js';

export const KEYS = generateKeyPairSync('rsa', { modulusLength: 2048 });
export const RAW = { schema: 'PUBLIC', name: 'RAW' };
export const PARTITION = 'topic:orders:0';
export const SOON = { timeout: 20_000, interval: 5 };
export const NEVER = 1e9;
const PASSPHRASE = 'open sesame';
const ENCRYPTED = KEYS.privateKey.export({
  ...{ type: 'pkcs8', format: 'pem', cipher: 'aes-256-cbc', passphrase: PASSPHRASE },
} as const);

export const upTo = (count: number) => [...Array(count).keys()];

/** The records `from` up to `to`, with the checkpoint that a partition would give them. */
export function numbered(from: number, to: number, source = PARTITION): Batch {
  const records = upTo(to - from).map((i) => ({ content: Buffer.from(`{"n":${from + i}}`) }));
  const checkpoint = { source, position: String(to), replaces: from ? String(from) : '' };
  return { records, rejects: [], checkpoint };
}

/** It runs ten times too fast, and can skip ahead. */
function hastyClock() {
  const start = Date.now();
  let skipped = 0;
  return {
    now: () => start + (Date.now() - start) * 10 + skipped,
    sleep: (ms: number, signal?: AbortSignal) => systemClock.sleep(ms / 10, signal),
    skip: (ms: number) => void (skipped += ms),
  };
}

/** The streaming routes on a clock of the test's, with SQL run in-process and rows kept as sent. */
export async function account() {
  const [clock, store, turns] = [hastyClock(), await Store.open(), new Mutex()];
  const lines: string[] = [];
  const statements: string[] = [];
  const seen = { log: '' };
  const routes = streamingRoutes({
    ...{ publicKey: KEYS.publicKey, account: 'acme-test', user: 'loader', clock },
    tables: {
      exists: async (table) => store.entries.has(sqlName(table)),
      async insert(table, rows) {
        for (const row of rows) lines.push(row);
        const small = rows.filter(({ length }) => length < 300).slice(0, 100);
        await turns.run(() => store.appendJson(sqlName(table), small));
      },
    },
  });
  const server = createServer(async (request, response) => {
    if (!(await routes.handle(request, response))) response.writeHead(404).end();
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(async () => {
    server.close().closeAllConnections();
    await turns.run(async () => store.close());
    expect(routes.violations).toEqual([]);
    for (const secret of routes.tokens.seen) expect(seen.log).not.toContain(secret);
  });

  const target: SnowflakeTarget = {
    ...{ type: 'snowflake', name: 'prod', account: 'acme.test', user: 'loader', threads: 1 },
    ...{ database: DATABASE, schema: 'PUBLIC', protocol: 'http', host: '127.0.0.1' },
    port: (server.address() as AddressInfo).port,
    privateKey: new Secret(String(ENCRYPTED)),
    privateKeyPassphrase: new Secret(PASSPHRASE),
  };
  const execute = async (sql: string) => {
    statements.push(sql);
    return toRows(await turns.run(() => runStatement(store, sql, [])));
  };
  const write = (line: unknown) => Boolean((seen.log += String(line)));
  const log = createLogger({ write }, { level: 'debug', format: 'text' });

  /** A landing, as each process has. Closing it is as good as a kill. */
  const loader = (options: Partial<LandingOptions> = {}, keys: Partial<SnowflakeTarget> = {}) => {
    const given = { execute, log, clock, env: {}, ...options };
    const landing = snowflakeLanding({ ...target, ...keys }, given);
    onTestFinished(() => landing.close());
    return landing;
  };
  return {
    ...{ routes, clock, target, loader, lines, statements, seen },
    landing: loader(),
    sql: async (text: string) => rowObjects(await execute(text)),
    numbers: () => lines.map((line) => Number(/"n":\s*(\d+)/.exec(line)?.[1])),
    /** Waits until the appends that Snowflake holds uncommitted are this many. */
    held: (count: number) =>
      expect
        .poll(() => routes.channels().flatMap(({ uncommitted }) => uncommitted).length, SOON)
        .toBe(count),
  };
}

function toRows({ rowtype, rowset }: Result): Rows {
  const read = (cell: string | null, type: string) => {
    if (cell !== null && type === 'fixed') return Number(cell);
    return type.startsWith('timestamp') ? new Date(Number(cell) * 1000).toISOString() : cell;
  };
  return {
    columns: rowtype.map(({ name, type }) => ({
      name: name.toLowerCase(),
      type: type === 'variant' ? 'JSON' : type,
    })),
    rows: rowset.map((row) => row.map((cell, i) => read(cell, rowtype[i].type))),
  };
}
