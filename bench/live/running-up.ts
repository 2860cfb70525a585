import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { packageRoot } from '../../common/package.js';
import type { PipelineStatus } from '../../server/api-types.js';
import { BIN, wikiflow } from '../harness.js';
import { projectWithEvents } from '../refresh/events.js';
import { type Stream, quietStream } from './stream.js';

const TARGET = ['--vars', '{target_lag: 1 second}'];
const PATIENCE_MS = 120_000;

export interface Up {
  readonly url: string;
  readonly stream: Stream;
  /** A metric without labels, by its name after the prefix. */
  metric(name: string): Promise<number>;
  /** It is read from /proc, so it is NaN on systems other than Linux. */
  peakBytes(): number;
}

/** All the shipped models, built over this many events, with a target lag of one second. */
export async function shippedProject(folder: string, events: number) {
  const { target } = await projectWithEvents(folder, events);
  for (const part of ['models', 'seeds'])
    cpSync(join(packageRoot(), part), join(folder, part), { recursive: true });
  const env = {
    WIKIFLOW_DATABASE: target.path,
    WIKIFLOW_KAFKA_BROKERS: '',
    WIKIFLOW_WEBHOOK_URL: '',
    WIKIFLOW_API_TOKEN: '',
  };
  const command = (...args: string[]) => wikiflow([...args, ...TARGET], { cwd: folder, env });
  await command('build');

  /** Runs `up` on a stream of this rate for as long as `work` takes. */
  async function whileUp<T>(rate: number, work: (up: Up) => Promise<T>): Promise<T> {
    const stream = await quietStream(rate);
    const startedAt = Date.now();
    const child = spawn(process.execPath, [BIN, 'up', '--port', '0', ...TARGET], {
      cwd: folder,
      env: {
        ...process.env,
        ...env,
        WIKIFLOW_STREAM_URL: stream.url,
        WIKIFLOW_STREAM_TIMEOUT: '10m',
        no_proxy: '127.0.0.1',
      },
      stdio: ['ignore', 'ignore', 'pipe'],
    });
    const exited = once(child, 'close');
    let log = '';
    child.stderr.setEncoding('utf8').on('data', (text: string) => (log += text));
    try {
      const link = () => /Dashboard: (\S+)/.exec(log)?.[1] ?? '';
      await until('up is ready', async () => link() !== '' && (await fetch(`${link()}readyz`)).ok);
      const url = link();
      // An earlier run may have stored events that no model has seen.
      await until('every model has refreshed', async () => {
        const { models } = (await (await fetch(`${url}api/status`)).json()) as PipelineStatus;
        return models.every((model) => Date.parse(model.data_timestamp ?? '') > startedAt);
      });
      const metric = async (name: string) => {
        const text = await (await fetch(`${url}metrics`)).text();
        return Number(new RegExp(`^wikiflow_${name} (.+)`, 'm').exec(text)?.[1]);
      };
      const result = await work({ url, stream, metric, peakBytes: () => peakOf(child.pid) });
      if (/^error: /m.test(log)) throw new Error('up logged an error.');
      return result;
    } catch (error) {
      throw new Error(`the run failed. The log of up:\n${log}`, { cause: error });
    } finally {
      child.kill('SIGTERM');
      await exited;
      stream.close();
    }
  }
  return { command, whileUp };
}

export async function until(what: string, holds: () => Promise<boolean> | boolean): Promise<void> {
  const deadline = Date.now() + PATIENCE_MS;
  while (!(await holds())) {
    if (Date.now() > deadline) throw new Error(`gave up waiting until ${what}.`);
    await sleep(200);
  }
}

function peakOf(pid: number | undefined): number {
  if (process.platform !== 'linux') return NaN;
  return 1024 * parseInt(readFileSync(`/proc/${pid}/status`, 'utf8').split('VmHWM:')[1] ?? '');
}
