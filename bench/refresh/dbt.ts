import { cpSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { stringify } from 'yaml';
import { run } from '../harness.js';
import { CORE_MODELS, copyCoreFiles } from './core-project.js';
import { PEER_FILE, type Peer } from './peer.js';
import { installProgram } from './python.js';

const SOURCE = `{{ source('wikimedia', 'wikichanges') }}`;

/** The shipped files as they are: under dbt-duckdb, a dynamic table is a plain table. */
export function dbtTables(folder: string): Promise<Peer> {
  copyCoreFiles(folder);
  return dbtIn(folder, 'dbt, tables');
}

/** The models in dbt-incremental/, around the shipped SQL for parsing. */
export function dbtIncremental(folder: string): Promise<Peer> {
  copyCoreFiles(folder);
  const parse = readFileSync(join(folder, CORE_MODELS.wikichanges_parsed), 'utf8');
  for (const file of Object.values(CORE_MODELS)) rmSync(join(folder, file));
  cpSync(new URL('dbt-incremental', import.meta.url), folder, { recursive: true });
  writeFileSync(
    join(folder, 'macros/parse_events.sql'),
    `{% macro parse_events(raw) %}\n${parse.replace(SOURCE, '{{ raw }}')}{% endmacro %}\n`,
  );
  return dbtIn(folder, 'dbt, incremental by hand');
}

async function dbtIn(folder: string, name: string): Promise<Peer> {
  const dbt = await installProgram('dbt', ['dbt-core<1.12', 'dbt-duckdb']);
  const database = join(folder, PEER_FILE);
  const dev = { type: 'duckdb', path: database, threads: 2, settings: { TimeZone: 'UTC' } };
  const profiles = { wikiflow: { target: 'dev', outputs: { dev } } };
  writeFileSync(join(folder, 'profiles.yml'), stringify(profiles));
  const dbtRun = () => run(dbt, ['run'], { cwd: folder, env: { DO_NOT_TRACK: '1' } });
  return { name, database, build: dbtRun, refresh: dbtRun };
}
