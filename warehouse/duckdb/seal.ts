import { createHash } from 'node:crypto';
import {
  closeSync,
  existsSync,
  openSync,
  readFileSync,
  readSync,
  statSync,
  writeFileSync,
} from 'node:fs';

// A seal says how the file stood when wikiflow closed it. If it no longer fits, another program
// may have written to any table. Call these only while the file is closed: on POSIX, closing any
// handle to a file gives up the process's lock on it.

/** DuckDB's three header blocks. Every checkpoint rewrites one, and every commit grows the log. */
const HEADER_BYTES = 3 * 4096;

export function isSealed(path: string): boolean {
  if (!existsSync(path)) return true;
  return existsSync(sealPath(path)) && readFileSync(sealPath(path), 'utf8') === fingerprint(path);
}

export function seal(path: string): void {
  try {
    writeFileSync(sealPath(path), fingerprint(path));
  } catch {
    // Without a seal, as on a full disk, the next run checks the sources.
  }
}

function sealPath(path: string): string {
  return `${path}.seal`;
}

function fingerprint(path: string): string {
  const header = Buffer.alloc(HEADER_BYTES);
  const file = openSync(path, 'r');
  try {
    readSync(file, header);
  } finally {
    closeSync(file);
  }
  const logBytes = statSync(`${path}.wal`, { throwIfNoEntry: false })?.size ?? 0;
  return `${createHash('sha256').update(header).digest('hex')} ${logBytes}\n`;
}
