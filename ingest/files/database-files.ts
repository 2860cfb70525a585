import { fstatSync, statSync } from 'node:fs';
import { realpath, stat } from 'node:fs/promises';
import { sep } from 'node:path';
import { STANDARD_INPUT } from './location.js';

const ENDINGS = ['', '.wal', '.sock', '.seal', '.tmp'];

/**
 * Whether a path leads to the database or to what is kept beside it. It opens nothing: closing any
 * descriptor of a file drops this process's lock on it, and would let a second writer in.
 */
export async function isDatabaseFile(path: string, database: string): Promise<boolean> {
  const bases = new Set([database, await realpath(database).catch(() => database)]);
  const own = [...bases].flatMap((base) => ENDINGS.map((ending) => base + ending));
  const real = await realpath(path).catch(() => path);
  if (own.some((file) => real === file || real.startsWith(file + sep))) return true;

  // A hard link or a redirection shows only in the file's identity.
  const entry =
    path === STANDARD_INPUT
      ? fstatSync(0, { bigint: true })
      : await stat(path, { bigint: true }).catch(() => undefined);
  if (entry === undefined) return false;
  return own.some((file) => {
    const other = statSync(file, { bigint: true, throwIfNoEntry: false });
    return other?.ino === entry.ino && other.dev === entry.dev;
  });
}
