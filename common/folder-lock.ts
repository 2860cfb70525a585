import { randomUUID } from 'node:crypto';
import { mkdirSync, readFileSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { WikiflowError, codeOf } from './errors.js';

const CLAIM = /^lock-(\d+)-(\d*)-/;

/**
 * Claims a folder among the processes of this machine, and gives the way to release it. Each writes
 * its claim before it looks for others, so two can never both win. A killed one's claim lapses.
 */
export function lockFolder(folder: string, what: string): () => void {
  mkdirSync(folder, { recursive: true });
  const own = `lock-${process.pid}-${startOf(process.pid)}-${randomUUID()}`;
  const release = (): void => rmSync(join(folder, own), { force: true });
  writeFileSync(join(folder, own), '');
  for (const name of readdirSync(folder)) {
    const [, pid, start] = CLAIM.exec(name) ?? [];
    if (pid === undefined || name === own) continue;
    if (isRunning(Number(pid)) && startOf(Number(pid)) === start) {
      release();
      throw new WikiflowError(`process ${pid} is writing to ${what}. Try again once it has ended.`);
    }
    rmSync(join(folder, name), { force: true });
  }
  return release;
}

export function isClaim(name: string): boolean {
  return CLAIM.test(name);
}

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return codeOf(error) === 'EPERM';
  }
}

/** On Linux, when a process began: a restarted container gives out the same ids again. */
function startOf(pid: number): string {
  try {
    const status = readFileSync(`/proc/${pid}/stat`, 'latin1');
    return status.slice(status.lastIndexOf(')') + 2).split(' ')[19] ?? '';
  } catch {
    return '';
  }
}
