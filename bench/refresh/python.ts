import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { run } from '../harness.js';
import { CACHE } from './events.js';

/** The peers run on the same line of DuckDB as we do. */
const DUCKDB = 'duckdb==1.5.*';

/** The path of a program from PyPI, installed once into an environment of its own. */
export async function installProgram(program: string, packages: string[]): Promise<string> {
  const environment = join(CACHE, `venv-${program}`);
  const finished = join(environment, 'installed');
  if (!existsSync(finished)) {
    await run('python3', ['-m', 'venv', '--clear', environment]);
    const flags = ['--disable-pip-version-check', '--only-binary', ':all:'];
    await run(join(environment, 'bin/pip'), ['install', ...flags, ...packages, DUCKDB]);
    writeFileSync(finished, '');
  }
  return join(environment, 'bin', program);
}
