import { parse } from 'node:path';
import type { DuckDbTarget } from '../../../warehouse/target.js';
import type { ProjectOptions } from '../options.js';
import { notSupported } from '../problems.js';
import type { Field, KeyRules } from '../yaml/field.js';
import { absolutePath, publicText, readThreads } from './values.js';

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

function locate(path: string, options: ProjectOptions) {
  if (path === IN_MEMORY) return { path, database: 'memory' };
  return { path: absolutePath(path, options), database: parse(path).name };
}
