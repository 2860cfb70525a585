import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { packageRoot } from '../../common/package.js';

export const BIN = join(packageRoot(), 'dist/cli/bin.cjs');

interface Options {
  env?: Record<string, string | undefined>;
  input?: string | Uint8Array;
}

/** Starts the built command in `cwd`. It is killed when the test ends. */
export function start(cwd: string, args: string[], { env, input }: Options = {}) {
  const child = spawn(process.execPath, [BIN, ...args], { cwd, env: { ...process.env, ...env } });
  const output = { stdout: '', stderr: '' };
  child.stdout.setEncoding('utf8').on('data', (text) => (output.stdout += text));
  child.stderr.setEncoding('utf8').on('data', (text) => (output.stderr += text));
  child.stdin.on('error', () => {}).end(input);
  const exited = once(child, 'close').then(([status]) => ({ status, ...output }));
  onTestFinished(async () => {
    child.kill('SIGKILL');
    await exited;
  });
  return { child, output, exited };
}

export function wikiflow(cwd: string, args: string[], options?: Options) {
  return start(cwd, args, options).exited;
}

/** Runs a command that must succeed, and gives its standard output. */
export async function succeed(cwd: string, args: string[], options?: Options) {
  const { status, stdout, stderr } = await wikiflow(cwd, args, options);
  if (status !== 0) throw new Error(`wikiflow ${args.join(' ')} exited ${status}:\n${stderr}`);
  return stdout;
}

export async function query(cwd: string, sql: string, options?: Options) {
  return JSON.parse(await succeed(cwd, ['query', sql, '--format', 'json'], options));
}
