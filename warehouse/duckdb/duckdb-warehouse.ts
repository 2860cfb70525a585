import type { Clock } from '../../common/clock.js';
import type { DuckDbTarget } from '../target.js';
import type { Warehouse } from '../warehouse.js';
import { buildRelation, readFingerprints } from './builds.js';
import { Database } from './database.js';
import { duckDbDynamicTables } from './dynamic/dynamic-tables.js';
import { duckDbLanding } from './landing.js';
import { runQuery } from './queries.js';

/** Opens the file in this process. It fails if another process has it open. */
export async function openDuckDb(target: DuckDbTarget, clock: Clock): Promise<Warehouse> {
  const database = await Database.open(target);
  return {
    ...duckDbLanding(database),
    ...duckDbDynamicTables(database, clock),
    query: (sql, signal) => runQuery(database, sql, signal),
    build: (build, signal) =>
      database.modelLock.run(() => database.transaction((c) => buildRelation(c, build), signal)),
    readFingerprints: () => database.withConnection(readFingerprints),
    close: async () => database.close(),
  };
}
