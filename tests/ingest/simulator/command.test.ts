import { expect, test } from 'vitest';
import { simulatedEvents } from '../../../ingest/simulator/simulation.js';
import { start, succeed } from '../../support/cli.js';
import { tempFolder } from '../../support/folders.js';
import { read } from '../stream/reading.js';

const EXPECTED = [...simulatedEvents({ seed: 7 }, 450)];
const ARGS = ['simulate', '--events', '450', '--seed', '7'];

test('it writes NDJSON, the same in any time zone and with no project', async () => {
  const output = await succeed(tempFolder(), ARGS, { env: { TZ: 'Asia/Tokyo' } });
  expect(output).toBe(`${EXPECTED.join('\n')}\n`);
});

test('with --port it serves the same events until it is stopped', async () => {
  const { child, output, exited } = start(tempFolder(), [...ARGS, '--port', '0']);
  await expect.poll(() => output.stderr, { timeout: 30_000 }).toContain('http://127.0.0.1:');
  const [url = ''] = /http:\S+/.exec(output.stderr) ?? [];
  expect((await read(url, 450)).contents).toEqual(EXPECTED);
  child.kill('SIGINT');
  expect(await exited).toMatchObject({ status: 0 });
});

test('it ends quietly when its reader goes away', async () => {
  const { child, exited } = start(tempFolder(), ['simulate', '--events', '100000000']);
  child.stdout.once('data', () => child.stdout.destroy());
  expect(await exited).toMatchObject({ status: 0, stderr: '' });
});
