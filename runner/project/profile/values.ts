import { join, resolve } from 'node:path';
import type { ProjectOptions } from '../options.js';
import type { Field } from '../yaml/field.js';

export function readThreads(field: Field): number {
  const threads = Number(field.text() ?? 1);
  if (Number.isInteger(threads) && threads > 0) return threads;
  return field.reject("'threads' must be a whole number above 0.") ?? 1;
}

/** A value that shows in messages and compiled SQL, and so cannot be a secret. */
export function publicText(field: Field): string | undefined {
  if (!String(field.raw).includes('DBT_ENV_SECRET_')) return field.text();
  return field.reject(`'${field.key}' shows in logs and compiled SQL, so it cannot be a secret.`);
}

export function absolutePath(path: string, { projectDir, env }: ProjectOptions): string {
  const expanded = path.startsWith('~/') && env.HOME ? join(env.HOME, path.slice(2)) : path;
  return resolve(projectDir, expanded);
}
