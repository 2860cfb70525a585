import { createHash } from 'node:crypto';

/**
 * A file is a source for each 16,384 records, and a pipe may have only 2,000 channels. So files
 * take turns on a few, which also bounds how many statements wait for the journal's lock.
 */
const SHARED_CHANNELS = 16;

const sha256 = (text: string): Buffer => createHash('sha256').update(text).digest();

export function sharesChannel(source: string): boolean {
  return /^(file|folder):/.test(source);
}

export function partitionOf(source: string): { topic: string; partition: string } | undefined {
  const [, topic, partition] = /^topic:(.+):(\d+)$/.exec(source) ?? [];
  return topic && partition ? { topic, partition } : undefined;
}

/** Such as `WIKIFLOW_TOPIC_ORDERS_0_5D41402ABC4B`. A table that is made anew gets new channels. */
export function channelName(tableId: string, source: string): string {
  const name = sharesChannel(source)
    ? `files ${sha256(source).readUInt8() % SHARED_CHANNELS}`
    : source;
  const readable = name.replace(/[^a-z\d]+/gi, '_').slice(0, 80);
  return `wikiflow_${readable}_${sha256(`${tableId} ${name}`).toString('hex', 0, 6)}`.toUpperCase();
}
