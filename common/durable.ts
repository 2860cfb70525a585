import { open, readFile, rename, writeFile } from 'node:fs/promises';
import { dirname } from 'node:path';
import { codeOf } from './errors.js';

/** Renames a file such that even a power cut leaves it whole under its new name, or absent. */
export async function moveWhole(from: string, to: string): Promise<void> {
  await flush(from, 'r+');
  await rename(from, to);
  // Windows cannot open a folder.
  if (process.platform !== 'win32') await flush(dirname(to), 'r');
}

/** Replaces a file's text in one step. `draft` is a spare path on the same disk. */
export async function writeWhole(path: string, text: string, draft: string): Promise<void> {
  await writeFile(draft, text);
  await moveWhole(draft, path);
}

export function readIfPresent(path: string): Promise<string | undefined> {
  return readFile(path, 'utf8').catch((error: unknown) => {
    if (codeOf(error) === 'ENOENT') return undefined;
    throw error;
  });
}

async function flush(path: string, flags: string): Promise<void> {
  const file = await open(path, flags);
  await file.sync().finally(() => file.close());
}
