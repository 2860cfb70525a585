// Tests and benchmarks check wikiflow against programs from PyPI.
import { execFile } from 'node:child_process';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { packageRoot } from '../common/package.js';

const run = promisify(execFile);

/** The `bin` folder of an environment with these packages. It is made once, under .cache/. */
export async function pythonEnvironment(
  name: string,
  packages: readonly string[],
): Promise<string> {
  const folder = join(packageRoot(), '.cache', `venv-${name}`);
  const [bin, record] = [join(folder, 'bin'), join(folder, 'installed')];
  if (existsSync(record) && readFileSync(record, 'utf8') === packages.join('\n')) return bin;
  await run('python3', ['-m', 'venv', '--clear', folder]);
  // Wheels only: a source package runs code of its own, which may download from anywhere.
  const flags = [
    '--quiet',
    '--disable-pip-version-check',
    '--no-compile',
    '--only-binary',
    ':all:',
  ];
  await run(join(bin, 'python'), ['-m', 'pip', 'install', ...flags, ...packages]);
  writeFileSync(record, packages.join('\n'));
  return bin;
}
