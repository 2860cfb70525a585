import { createHash } from 'node:crypto';
import type { Message } from './record-batch.js';

/** How far a partition has been read. */
export interface Position {
  readonly next: bigint;
  /** The last message read. A topic that was made anew has another at its offset. */
  readonly landmark?: Landmark;
}

export interface Landmark {
  readonly offset: bigint;
  readonly digest: string;
}

export function checkpointSource(topic: string, partition: number): string {
  return `topic:${topic}:${partition}`;
}

/** Such as `1200:1198:9f86d081884c7d65`. It is short, so that it can be an offset token. */
export function formatPosition({ next, landmark }: Position): string {
  return landmark ? `${next}:${landmark.offset}:${landmark.digest}` : `${next}`;
}

export function parsePosition(text: string): Position {
  const [next = '', offset = '', digest] = text.split(':');
  return { next: BigInt(next), landmark: digest ? { offset: BigInt(offset), digest } : undefined };
}

export function landmarkOf({ offset, timestamp, key, value }: Message): Landmark {
  const hash = createHash('sha256').update(`${timestamp}:${key?.length}:`);
  const digest = hash
    .update(key ?? '')
    .update(value ?? '')
    .digest('hex');
  return { offset, digest: digest.slice(0, 16) };
}
