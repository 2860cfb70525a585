import { join, parse, resolve } from 'node:path';
import type { DuckDbTarget } from '../../../warehouse/target.js';
import type { ProjectOptions } from '../options.js';
import { notSupported } from '../problems.js';
import type { Field, KeyRules } from '../yaml/field.js';

const IN_MEMORY = ':memory:';
const BUILT_IN_EXTENSIONS = ['json', 'icu', 'parquet'];
const KEYS: KeyRules = {
  known: ['type', 'path', 'database', 'schema', 'threads', 'settings', 'extensions'],
  harmless: ['keep_open', 'retries', 'disable_transactions', 'external_root', 'module_paths'],
  lacking: [
    'attach',
    'config_options',
    'filesystems',
    'plugins',
    'remote',
    'secrets',
    'use_credential_provider',
  ],
};

export function defaultTarget(options: ProjectOptions): DuckDbTarget {
  return {
    type: 'duckdb',
    name: 'dev',
    ...locate(options.env.WIKIFLOW_DATABASE || 'data/wikiflow.duckdb', options),
    schema: 'main',
    threads: 1,
    settings: {},
  };
}

/** An output with dbt-duckdb's keys and defaults. */
export function readDuckDbOutput(
  output: Field,
  isDefault: boolean,
  options: ProjectOptions,
): DuckDbTarget {
  output.checkKeys(KEYS);
  for (const extension of output.get('extensions').items()) {
    const name = typeof extension.raw === 'string' ? extension : extension.get('name');
    if (!BUILT_IN_EXTENSIONS.includes(name.text() ?? '')) {
      name.reject(notSupported(`the extension '${String(name.raw)}'`));
    }
  }

  const override = isDefault ? options.env.WIKIFLOW_DATABASE : undefined;
  const file = locate(override || readPath(output.get('path')), options);
  const database = publicText(output.get('database'));
  if (!override && database !== undefined && database !== file.database) {
    output.get('database').reject(`'database' must be '${file.database}', to match 'path'.`);
  }
  const settings = output.get('settings').entries();
  return {
    type: 'duckdb',
    name: output.key,
    ...file,
    schema: publicText(output.get('schema')) || 'main',
    threads: readThreads(output.get('threads')),
    settings: Object.fromEntries(settings.map((setting) => [setting.key, setting.text() ?? ''])),
  };
}

function readPath(field: Field): string {
  const path = publicText(field) || IN_MEMORY;
  if (/^(md:|motherduck:|\w+:\/\/)/.test(path)) field.reject(notSupported('a remote database'));
  return path;
}

function readThreads(field: Field): number {
  const threads = Number(field.text() ?? 1);
  if (Number.isInteger(threads) && threads > 0) return threads;
  return field.reject("'threads' must be a whole number above 0.") ?? 1;
}

/** A value that shows in messages and compiled SQL, and so cannot be a secret. */
function publicText(field: Field): string | undefined {
  if (!String(field.raw).includes('DBT_ENV_SECRET_')) return field.text();
  return field.reject(`'${field.key}' shows in logs and compiled SQL, so it cannot be a secret.`);
}

function locate(path: string, { projectDir, env }: ProjectOptions) {
  if (path === IN_MEMORY) return { path, database: 'memory' };
  const expanded = path.startsWith('~/') && env.HOME ? join(env.HOME, path.slice(2)) : path;
  return { path: resolve(projectDir, expanded), database: parse(path).name };
}
