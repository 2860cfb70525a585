import { createHash } from 'node:crypto';
import { existsSync, lstatSync, mkdirSync, realpathSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { WikiflowError } from '../../../common/errors.js';

/** The shortest limit among the systems that Node runs on. */
const MAX_SOCKET_PATH_BYTES = 103;

/**
 * Where the holder of a database listens. It depends on the file alone and on no variable, so
 * that cron and a terminal agree.
 */
export function socketAddress(databasePath: string): string {
  const path = existsSync(databasePath)
    ? realpathSync(databasePath)
    : join(realpathSync(dirname(databasePath)), basename(databasePath));
  const digest = createHash('sha256').update(path).digest('hex').slice(0, 32);
  if (process.platform === 'win32') return `\\\\.\\pipe\\wikiflow-${digest}`;
  const beside = `${path}.sock`;
  return Buffer.byteLength(beside) <= MAX_SOCKET_PATH_BYTES
    ? beside
    : join(privateFolder(), digest);
}

function privateFolder(): string {
  const user = process.getuid?.();
  const folder = `/tmp/wikiflow-${user}`;
  mkdirSync(folder, { recursive: true, mode: 0o700 });
  const { uid, mode } = lstatSync(folder);
  if (uid !== user || (mode & 0o077) !== 0) {
    throw new WikiflowError(`${folder} must belong to you alone. Remove it, and try again.`);
  }
  return folder;
}
