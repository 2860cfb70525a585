import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, mkdtempSync, readFileSync, renameSync, rmSync } from 'node:fs';
import { open } from 'node:fs/promises';
import { join } from 'node:path';
import type { Environment } from '../common/environment.js';
import { packageRoot } from '../common/package.js';

/** The default export of a file in bench/. `npm run bench -- NAME` runs that of bench/NAME.ts. */
export type Suite = (options: SuiteOptions) => Promise<readonly Measure[]>;

export interface SuiteOptions {
  /** Use small inputs and few runs: this checks the benchmark, not the targets. */
  readonly quick: boolean;
  /** A new, empty folder, removed when the suite ends. */
  readonly scratch: () => string;
}

/** One row of the report. */
export interface Measure {
  readonly name: string;
  /** `ms` and `bytes` are scaled for reading; any other unit, such as `events/s`, is shown as is. */
  readonly unit: string;
  readonly ours: number;
  readonly baseline?: { readonly name: string; readonly value: number };
  /** A bound on our own figure, or on its ratio to the baseline. */
  readonly target?: { readonly on: 'ours' | 'ratio' } & ({ atMost: number } | { atLeast: number });
}

export interface RunOptions {
  readonly cwd?: string;
  readonly env?: Environment;
  /** A file to take standard output, which is otherwise returned. */
  readonly stdoutFile?: string;
}

export interface Run {
  /** Wall time, start-up included. */
  readonly ms: number;
  /** Peak resident memory. It is read from /proc, so it is NaN on systems other than Linux. */
  readonly peakBytes: number;
  readonly stdout: string;
}

export const BIN = join(packageRoot(), 'dist/cli/bin.cjs');
const CACHE = join(packageRoot(), '.cache/bench');
const MEMORY_SAMPLE_MS = 10;

/** Runs a command to its end, and throws unless it succeeds. */
export async function run(command: string, args: string[], options: RunOptions = {}): Promise<Run> {
  const file = options.stdoutFile === undefined ? undefined : await open(options.stdoutFile, 'w');
  const started = performance.now();
  const child = spawn(command, args, {
    cwd: options.cwd,
    // Nothing listens on port 9, so a suite that forgets to name its stream stays on this machine.
    env: { ...process.env, WIKIFLOW_STREAM_URL: 'http://127.0.0.1:9/', ...options.env },
    stdio: ['ignore', file?.fd ?? 'pipe', 'pipe'],
  });
  let [stdout, stderr, peakBytes] = ['', '', NaN];
  child.stdout?.setEncoding('utf8').on('data', (text: string) => (stdout += text));
  child.stderr?.setEncoding('utf8').on('data', (text: string) => (stderr += text));
  const sample = () => (peakBytes = peakMemory(child.pid) ?? peakBytes);
  const sampler = setInterval(sample, MEMORY_SAMPLE_MS);
  try {
    const [status, signal] = await once(child, 'close');
    if (status !== 0) {
      throw new Error(`${command} ${args.join(' ')} ended with ${status ?? signal}:\n${stderr}`);
    }
    return { ms: performance.now() - started, peakBytes, stdout };
  } finally {
    clearInterval(sampler);
    await file?.close();
  }
}

/** Runs the built command. */
export function wikiflow(args: string[], options?: RunOptions): Promise<Run> {
  return run(process.execPath, [BIN, ...args], options);
}

/** The kernel keeps this high-water mark, so a peak between two samples still counts. */
function peakMemory(pid: number | undefined): number | undefined {
  try {
    const kilobytes = /^VmHWM:\s*(\d+)/m.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))?.[1];
    return kilobytes === undefined ? undefined : Number(kilobytes) * 1024;
  } catch {
    return undefined;
  }
}

/** The path of an NDJSON file of simulated events. It is made once and kept under .cache/. */
export async function simulatedEvents(count: number): Promise<string> {
  const path = join(CACHE, `events-${count}.ndjson`);
  if (!existsSync(path)) {
    mkdirSync(CACHE, { recursive: true });
    const stdoutFile = `${path}.partial`;
    await wikiflow(['simulate', '--events', String(count), '--seed', '1'], { stdoutFile });
    renameSync(stdoutFile, path);
  }
  return path;
}

/** Lends `work` a maker of folders. They are on the cache's disk, since /tmp may be in memory. */
export async function withScratch<T>(work: (scratch: () => string) => Promise<T>): Promise<T> {
  mkdirSync(CACHE, { recursive: true });
  const parent = mkdtempSync(join(CACHE, 'scratch-'));
  try {
    return await work(() => mkdtempSync(join(parent, 'run-')));
  } finally {
    rmSync(parent, { recursive: true, force: true });
  }
}

/** The results of several runs, made one after another so that they do not compete. */
export async function repeat<T>(times: number, measure: () => Promise<T>): Promise<T[]> {
  const results: T[] = [];
  while (results.length < times) results.push(await measure());
  return results;
}

export function median(values: readonly number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  const middle = (sorted.length - 1) / 2;
  return ((sorted[Math.floor(middle)] ?? NaN) + (sorted[Math.ceil(middle)] ?? NaN)) / 2;
}

/** The median time and the median peak memory of several runs. */
export async function medianRun(times: number, measure: () => Promise<Run>) {
  const runs = await repeat(times, measure);
  return {
    ms: median(runs.map(({ ms }) => ms)),
    peakBytes: median(runs.map(({ peakBytes }) => peakBytes)),
  };
}
