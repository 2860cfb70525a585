import type { DuckDBConnection } from '@duckdb/node-api';
import { quoteText } from '../../common/sql.js';
import type { Run } from '../harness.js';
import { CORE_MODELS, type CoreProject } from './core-project.js';
import { withPlainDuckDb } from './plain-duckdb.js';

export const PEER_FILE = 'peer.duckdb';

/** Another tool that keeps the core models, in a database of its own. */
export interface Peer {
  readonly name: string;
  readonly database: string;
  readonly build: () => Promise<Run>;
  readonly refresh: () => Promise<Run>;
}

/**
 * Gives a peer the raw rows that it lacks. Its raw table has the time of receipt as a plain column
 * too, so that a model tuned by hand finds new rows without reading old ones.
 */
export function copyNewEvents(project: CoreProject, peer: Peer): Promise<void> {
  return withBoth(project, peer, async (db) => {
    await db.run(`
      create table if not exists peer.wikichanges (
        record_metadata varchar using compression zstd,
        record_content varchar using compression zstd,
        loaded_at timestamp
      );
      insert into peer.wikichanges
      select *, epoch_ms((record_metadata ->> 'CreateTime')::bigint) as received_at
      from bench.wikichanges
      where received_at > (select coalesce(max(loaded_at), '-infinity') from peer.wikichanges)`);
  });
}

/** Throws unless the peer's models hold our rows. Columns that only it has are left out. */
export function requireSameRows(project: CoreProject, peer: Peer): Promise<void> {
  return withBoth(project, peer, async (db) => {
    for (const model of Object.keys(CORE_MODELS)) {
      const ours = `from bench.${model}`;
      const columns = (await db.run(`${ours} limit 0`)).columnNames().map(quoteText);
      const theirs = `select columns([${columns.join()}]) from peer.${model}`;
      const { currentRowCount } = await db.runAndReadAll(
        `(${ours} except all ${theirs}) union all (${theirs} except all ${ours}) limit 1`,
      );
      if (currentRowCount > 0)
        throw new Error(`${peer.name} has other rows in ${model} than we do`);
    }
  });
}

function withBoth(
  { target }: CoreProject,
  { database }: Peer,
  work: (db: DuckDBConnection) => Promise<void>,
): Promise<void> {
  return withPlainDuckDb(async (db) => {
    await db.run(`
      attach ${quoteText(target.path)} as bench (read_only);
      attach ${quoteText(database)} as peer (storage_version 'v1.5.0');
      use bench`);
    await work(db);
  });
}
