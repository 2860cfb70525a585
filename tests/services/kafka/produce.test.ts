import { randomBytes } from 'node:crypto';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { run as ingest } from '../../../cli/commands/ingest.js';
import { ensureTopic } from '../../../common/kafka/topics.js';
import { succeed } from '../../support/cli.js';
import { tempFolder } from '../../support/folders.js';
import { inProcess } from '../../support/in-process.js';
import { changeAt, framesFor, replaying, streamServer } from '../../support/stream-server.js';
import { kafkaTool, newTopic, sharedBroker } from '../broker.js';

const broker = sharedBroker();
const START = Date.UTC(2024, 0, 1);

/** Each run has a new folder, as on a machine with no state. */
const produce = (topic: string, input: string, options = {}, env = {}) =>
  inProcess(tempFolder(), { ...broker.env, ...env })(ingest, [input], {
    to: 'kafka',
    topic,
    ...options,
  });
const fileOf = (lines: string[]) => join(tempFolder({ 'a.ndjson': lines.join('\n') }), 'a.ndjson');
const values = async (topic: string) => (await broker.read(topic)).map(({ payload }) => payload);

test("Kafka's own consumer reads the SSE id as key and the event's bytes as value", async () => {
  const data = '{"title":  "Z\\u00fcrich 東京", "id": 12345678901234567890, "bot": true}';
  const log = [{ data, time: START }, changeAt(START + 1, 1)];
  const { url, requests } = await streamServer(replaying(log));
  const folder = tempFolder();
  const topic = newTopic();
  const args = ['ingest', url, '--to', 'kafka', '--topic', topic, '--max-events', '2'];
  await succeed(folder, args, { env: broker.env });

  const read = await kafkaTool('consumer.ConsoleConsumer', [
    `--bootstrap-server=${broker.address}`,
    `--topic=${topic}`,
    ...'--partition 0 --offset 0 --max-messages 2 --formatter-property print.key=true'.split(' '),
  ]);
  const ids = framesFor(requests[0], log).map((frame) => /^id: (.*)$/m.exec(frame)?.[1]);
  expect(read).toBe(log.map((event, index) => `${ids[index]}\t${event.data}\n`).join(''));
  expect(readdirSync(folder)).toEqual([]);
});

test('a file is sent once, with keys that depend on its content alone', async () => {
  const lines = ['{"title":"A"}', '{"title":"A"}', '{"title":"B"}', '{"title":"C"}'];
  const [topic, other] = [newTopic(), newTopic()];
  await produce(topic, fileOf(lines.slice(0, 3)));
  expect((await produce(topic, fileOf(lines))).stderr).toContain('1 event; 3 events already');
  expect((await produce(topic, fileOf(lines))).stderr).toContain('0 events; 4 events already');
  expect(await values(topic)).toEqual(lines);

  await produce(other, fileOf(lines.toReversed()));
  const keys = async (name: string) => (await broker.read(name)).map(({ key }) => key);
  expect(await keys(other)).toEqual((await keys(topic)).toReversed());
  expect(new Set(await keys(topic)).size).toBe(3);
});

test('a file is sent again to a topic that was recreated', async () => {
  const [topic, file] = [newTopic(), fileOf(['{"a":1}', '{"a":2}'])];
  await produce(topic, file);
  await broker.admin(async (admin) => {
    await admin.deleteTopics({ topics: [topic] });
    await vi.waitFor(async () => expect(await admin.listTopics()).not.toContain(topic), 10_000);
  });
  // Another file fills the new topic past the old one's length.
  expect((await produce(topic, fileOf(Array(5).fill('{"b":1}')))).stderr).toContain(
    'was recreated',
  );
  expect((await produce(topic, file)).stderr).toBe('Stored 2 events.\n');
});

test('a stream resumes from the broker, behind a send that reached only some partitions', async () => {
  const log = Array.from({ length: 600 }, (_, index) => changeAt(START + index * 10_000, index));
  const { url, requests } = await streamServer(replaying(log));
  const topic = newTopic();
  await produce(topic, url, { maxEvents: 200 }, { WIKIFLOW_KAFKA_PARTITIONS: '6' });

  // What a kill leaves: the newest event is in one partition, and those before it are in none.
  const [, id, data] = /id: (.*)\ndata: (.*)/.exec(framesFor(requests[0], log)[399])!;
  await broker.kcat(['-P', '-t', topic, '-K', '\t'], `${id}\t${data}\n`);

  await produce(topic, url, { maxEvents: 400 });
  const read = await broker.read(topic);
  expect(new Set(read.map(({ payload }) => payload))).toEqual(new Set(log.map((e) => e.data)));
  expect(new Set(read.map(({ partition }) => partition)).size).toBe(6);
  expect(read.length).toBeLessThan(620);
});

test('damaged and oversized events are kept whole in the rejects topic', async () => {
  const huge = JSON.stringify({ html: `😀${randomBytes(1_500_000).toString('base64')}` });
  const topic = newTopic();
  const file = fileOf(['{"a":1}', '{"a":oops}', huge, '{"a":2}']);
  const { status, stderr } = await produce(topic, file, { strict: true });
  expect(status).toBe(1);
  expect(stderr).toContain(`2 records rejected; see topic ${topic}.rejects.`);
  expect(stderr).toContain('Stored 2 events.');
  expect(await values(topic)).toEqual(['{"a":1}', '{"a":2}']);

  const [damaged, ...parts] = (await values(`${topic}.rejects`)).map((text) => JSON.parse(text!));
  expect(damaged).toMatchObject({ origin: file, position: 'line 2', content: '{"a":oops}' });
  expect(parts[0]).toMatchObject({
    part: 1,
    parts: parts.length,
    reason: expect.stringContaining('max.message.bytes'),
  });
  expect(parts.map(({ content }) => content).join('') === huge).toBe(true);
});

test('the checkpoint stays behind a reject that could not be stored', async () => {
  const topic = newTopic();
  await ensureTopic(broker.kafka, `${topic}.rejects`, { config: { 'max.message.bytes': '100' } });
  await expect(produce(topic, fileOf(['{"a":1}', '{"a":oops}']))).rejects.toThrow('too large');
  expect(await values(`${topic}.checkpoints`)).toEqual([]);
});

test('a foreign message among the checkpoints is named, and a tombstone clears it', async () => {
  const [topic, file] = [newTopic(), fileOf(['{"a":1}'])];
  await produce(topic, file);
  const put = (line: string) => broker.kcat(['-PZ', '-K:', '-t', `${topic}.checkpoints`], line);
  await put('key:null\n');
  await expect(produce(topic, file)).rejects.toThrow(`${topic}.checkpoints, offset 1`);
  await put('key:\n');
  expect((await produce(topic, file)).stderr).toContain('1 event already loaded');
});
