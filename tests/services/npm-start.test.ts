import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { expect, onTestFinished, test, vi } from 'vitest';
import { freshClone, shellEnv } from './fresh-clone.js';

/** Runs `npm start` in a process group of its own, as a terminal does, until it is simulating. */
async function npmStart(clone: string) {
  const npm = spawn('npm', ['start'], { cwd: clone, env: shellEnv, detached: true });
  const signalGroup = (signal: NodeJS.Signals) => process.kill(-Number(npm.pid), signal);
  const status = once(npm, 'close').then(([code, signal]) => code ?? signal);
  onTestFinished(() => {
    if (npm.exitCode === null && npm.signalCode === null) signalGroup('SIGKILL');
  });
  let log = '';
  npm.stderr.setEncoding('utf8').on('data', (text) => (log += text));
  npm.stdout.resume();
  await vi.waitFor(() => expect(log).toMatch(/wikichanges_most_edited/), { timeout: 240_000 });
  return { npm, signalGroup, status, log };
}

test('npm start installs once, runs without the stream, and stops cleanly', async () => {
  const clone = await freshClone();

  const first = await npmStart(clone);
  expect(first.log).toContain('Installing dependencies');
  expect(first.log).toMatch(/simulat/i);
  first.signalGroup('SIGINT');
  expect(await first.status).toBe(0);

  const second = await npmStart(clone);
  expect(second.log).not.toContain('Installing dependencies');
  second.npm.kill('SIGTERM');
  expect(await second.status).toBe(0);
});
