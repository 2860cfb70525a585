import { createRequire } from 'node:module';
import { expect, test } from 'vitest';
import { PartitionReader } from '../../../ingest/kafka/load/partition-reader.js';
import type { TopicLog } from '../../../ingest/kafka/load/topic-log.js';

const require = createRequire(import.meta.url);
const { RecordBatch } = require('kafkajs/src/protocol/recordBatch/v0');
const Record = require('kafkajs/src/protocol/recordBatch/record/v0');

/** A batch that was written with offsets `first` to `last`, of which compaction has left `kept`. */
async function compacted(first: number, last: number, kept: number[]): Promise<Buffer> {
  const records = kept.map((n) =>
    Record({ offsetDelta: n - first, key: 'k', value: `{"n":${n}}` }),
  );
  const batch = { firstOffset: first, lastOffsetDelta: last - first, firstTimestamp: 1, records };
  return (await RecordBatch(batch)).buffer;
}

async function read(stored: string, ...log: Buffer[]) {
  const reader = new PartitionReader({ topic: 'orders' } as TopicLog, 0, 1, stored);
  const answer = { partition: 0, isOutOfRange: false, end: 99n, stableEnd: 99n, aborted: [] };
  const contents: string[] = [];
  for await (const { records } of reader.read({ ...answer, bytes: Buffer.concat(log) })) {
    contents.push(...records.map(({ content }) => String(content)));
  }
  return { contents, next: reader.offset };
}

test('it passes the holes of compaction, and a batch with nothing left in it', async () => {
  const log = [await compacted(0, 9, [1, 4]), await compacted(20, 29, [])];
  expect(await read('2', ...log)).toEqual({ contents: ['{"n":4}'], next: 30n });
});

test('a batch that is cut short, wherever, is left for the next fetch', async () => {
  const [whole, cut] = [await compacted(0, 0, [0]), await compacted(1, 1, [1])];
  for (let length = 0; length < cut.length; length++) {
    expect(await read('0', whole, cut.subarray(0, length))).toEqual({
      contents: ['{"n":0}'],
      next: 1n,
    });
  }
});

test('a batch that cannot be decoded is named', async () => {
  const batch = await compacted(5, 5, [5]);
  batch.writeInt16BE(7, 21);
  await expect(read('5', batch)).rejects.toThrow(
    /orders, partition 0: the batch at offset 5.*number 7/,
  );
});
