import { execFile } from 'node:child_process';
import { cpSync, existsSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { packageRoot } from '../../common/package.js';
import { tempFolder } from '../support/folders.js';

/** A user's shell has none of the variables with which npm points a script at this package. */
export const shellEnv = Object.fromEntries(
  Object.entries(process.env).filter(
    ([name]) => !/^npm_(command|lifecycle_|package_|config_local_prefix)/.test(name),
  ),
);

/** Runs a command that must succeed, and gives its standard output. */
export async function shell(cwd: string, command: string, ...args: string[]) {
  const { stdout } = await promisify(execFile)(command, args, { cwd, env: shellEnv });
  return stdout;
}

/** A git repository of the sources as they stand, committed or not, with nothing installed. */
export async function freshClone() {
  const clone = tempFolder();
  const listing = ['ls-files', '-z', '--cached', '--others', '--exclude-standard'];
  for (const file of (await shell(packageRoot(), 'git', ...listing)).split('\0')) {
    const source = join(packageRoot(), file);
    if (file !== '' && existsSync(source)) cpSync(source, join(clone, file));
  }
  const author = ['-c', 'user.name=Test', '-c', 'user.email=test@example.org'];
  await shell(clone, 'git', 'init');
  await shell(clone, 'git', 'add', '--all');
  await shell(clone, 'git', ...author, 'commit', '--no-gpg-sign', '--message', 'Sources');
  return clone;
}
