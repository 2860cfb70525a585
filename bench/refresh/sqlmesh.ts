import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { stringify } from 'yaml';
import { run } from '../harness.js';
import type { CoreProject } from './core-project.js';
import { PEER_FILE, type Peer } from './peer.js';
import { installProgram } from './python.js';

/** Our compiled SELECTs as SQLMesh's full models. Undefined if SQLMesh cannot be installed. */
export async function sqlMeshTables(folder: string, ours: CoreProject): Promise<Peer | undefined> {
  const program = await installProgram('sqlmesh', ['sqlmesh']).catch((error: unknown) => {
    console.error('SQLMesh is left out, since it did not install.', error);
  });
  if (program === undefined) return undefined;

  const database = join(folder, PEER_FILE);
  const config = {
    gateways: { local: { connection: { type: 'duckdb', database } } },
    model_defaults: { dialect: 'duckdb' },
    disable_anonymized_analytics: true,
  };
  writeFileSync(join(folder, 'config.yaml'), stringify(config));
  mkdirSync(join(folder, 'models'));
  for (const { model, sql } of ours.definitions) {
    // Without partial intervals, a model would run only once a day.
    const header = `MODEL (name main.${model}, kind FULL, allow_partials true);`;
    const select = sql.replaceAll(`"${ours.target.database}".`, '');
    writeFileSync(join(folder, 'models', `${model}.sql`), `${header}\n${select}`);
  }

  const env = { SQLMESH__DISABLE_ANONYMIZED_ANALYTICS: 'true', SQLMESH_HOME: join(folder, 'home') };
  const sqlMesh = (...args: string[]) => run(program, args, { cwd: folder, env });
  return {
    name: 'SQLMesh, tables',
    database,
    build: () => sqlMesh('plan', '--auto-apply', '--no-prompts'),
    refresh: () => sqlMesh('run', '--ignore-cron'),
  };
}
