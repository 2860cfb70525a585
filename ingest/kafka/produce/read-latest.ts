import { randomUUID } from 'node:crypto';
import type { Kafka, KafkaMessage } from 'kafkajs';
import { withAdmin } from '../../../common/kafka/topics.js';

/** The last message of each key, as of now. It leaves no offsets behind. */
export async function readLatest(kafka: Kafka, topic: string): Promise<Map<string, KafkaMessage>> {
  const latest = new Map<string, KafkaMessage>();
  const ranges = await withAdmin(kafka, (admin) => admin.fetchTopicOffsets(topic));
  const unread = new Map<number, bigint>();
  for (const { partition, low, high } of ranges) {
    if (low !== high) unread.set(partition, BigInt(high) - 1n);
  }
  if (unread.size === 0) return latest;

  // A group of its own never waits for the session of a producer that was killed.
  const consumer = kafka.consumer({
    groupId: `wikiflow-checkpoints-${randomUUID()}`,
    allowAutoTopicCreation: false,
    maxWaitTimeInMs: 50,
    retry: { retries: 3, initialRetryTime: 100, restartOnFailure: async () => false },
  });
  try {
    await consumer.connect();
    await consumer.subscribe({ topic, fromBeginning: true });
    await new Promise<void>((resolve, reject) => {
      consumer.on(consumer.events.CRASH, ({ payload }) => reject(payload.error));
      consumer.on(consumer.events.END_BATCH_PROCESS, ({ payload: { partition, lastOffset } }) => {
        if (BigInt(lastOffset) >= (unread.get(partition) ?? 0n)) unread.delete(partition);
        if (unread.size === 0) resolve();
      });
      consumer
        .run({
          autoCommit: false,
          eachBatch: async ({ batch }) => {
            for (const message of batch.messages) latest.set(String(message.key), message);
          },
        })
        .catch(reject);
    });
  } finally {
    await consumer.disconnect();
  }
  return latest;
}
