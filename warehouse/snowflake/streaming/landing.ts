import type { Clock } from '../../../common/clock.js';
import type { Environment } from '../../../common/environment.js';
import { WikiflowError } from '../../../common/errors.js';
import type { Logger } from '../../../common/log.js';
import { Mutex } from '../../../common/mutex.js';
import type { Batch, Landing, Receipt } from '../../landing.js';
import { type Relation, relationSql } from '../../relation.js';
import type { Rows } from '../../rows.js';
import type { SnowflakeTarget } from '../../target.js';
import { Access } from './access.js';
import { Backlog } from './backlog.js';
import { Http } from './http.js';
import { Pipe } from './pipe.js';
import { RawTable } from './raw-table.js';
import { createRejects, storeRejects } from './rejects.js';
import { type Table, type TableFacts, Tables } from './tables.js';

export interface LandingOptions {
  readonly execute: (sql: string, signal?: AbortSignal) => Promise<Rows>;
  readonly log: Logger;
  readonly clock: Clock;
  /** For its proxy settings. */
  readonly env?: Environment;
  /** How long one HTTP call may take. */
  readonly deadlineMs?: number;
}

/** Lands rows through Snowpipe Streaming. It contacts nothing and reads no key until it is used. */
export function snowflakeLanding(
  target: SnowflakeTarget,
  { execute, log, clock, env = process.env, deadlineMs }: LandingOptions,
): Required<Landing> & { close(): Promise<void> } {
  const closing = new AbortController();
  const { signal } = closing;
  const http = new Http(env, signal, deadlineMs);
  const access = new Access(target, http, clock);
  const tables = new Tables(target, (sql) => execute(sql, signal));
  const shared = { tables, log, clock, signal, backlog: new Backlog() };
  const rawTables = new Map<string, RawTable>();
  const lookUps = new Mutex();

  async function adopt(table: Table, { id }: TableFacts): Promise<RawTable> {
    const known = rawTables.get(relationSql(table));
    if (known?.id === id) return known;
    await tables.requireRaw(table);
    await createRejects(tables);
    const raw = new RawTable(table, id, { ...shared, pipe: new Pipe(table, access, http, clock) });
    rawTables.set(relationSql(table), raw);
    return raw;
  }

  /** A batch that `standsAlone` is not one of a run, so its table is looked up afresh. */
  async function send(relation: Relation, batch: Batch, standsAlone: boolean): Promise<Receipt> {
    const { records, rejects, checkpoint } = batch;
    const table = tables.resolve(relation);
    const raw = await lookUps.run(async () => {
      const known = standsAlone ? undefined : rawTables.get(relationSql(table));
      return known ?? adopt(table, await tables.findOrCreateRaw(table));
    });
    if (checkpoint || records.length > 0) {
      return raw.writerFor(checkpoint?.source ?? '').send(batch, standsAlone);
    }
    await storeRejects(tables, rejects, clock.now());
    return { stored: Promise.resolve() };
  }

  return {
    send: (table, batch) => send(table, batch, false),

    async land(table, ...batches) {
      const landings = batches.map(async (batch) => (await send(table, batch, true)).stored);
      await Promise.allSettled(landings);
      await Promise.all(landings);
    },

    async readCheckpoint(relation, source) {
      const table = tables.resolve(relation);
      const raw = await lookUps.run(async () => {
        const facts = await tables.find(table);
        if (!facts) rawTables.delete(relationSql(table));
        return facts && adopt(table, facts);
      });
      return (await raw?.position(source)) || undefined;
    },

    async createRawTables(relations) {
      await createRejects(tables);
      for (const relation of relations) await tables.ensureRaw(tables.resolve(relation));
    },

    async close() {
      closing.abort(new WikiflowError('the connection to Snowflake was closed'));
      await http.close();
    },
  };
}
