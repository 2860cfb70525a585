import { createHash } from 'node:crypto';
import type { Message } from '../../../common/kafka/sender.js';
import type { RawRecord, Reject } from '../../../warehouse/landing.js';

/** Even if each needs an escape of six bytes, this many characters fit in a message of 1 MiB. */
const REJECT_PART = /[^]{1,100000}/gu;

export const rejectsTopic = (topic: string): string => `${topic}.rejects`;

/** Without an SSE id, the key follows from the content alone, so it is the same on every load. */
export function eventMessage({ key, content }: RawRecord): Message {
  return { key: key || digest(content), value: content };
}

/** A long reject, such as an event too large for its topic, goes in numbered parts. */
export function rejectMessages({ origin, position, reason, content }: Reject): Message[] {
  const key = digest(content);
  const parts = content.match(REJECT_PART) ?? [''];
  const described = { rejected_at: new Date().toISOString(), origin, position, reason };
  return parts.map((text, index) => ({
    key,
    value: JSON.stringify({ ...described, part: index + 1, parts: parts.length, content: text }),
  }));
}

function digest(content: Buffer | string): string {
  return createHash('sha256').update(content).digest('hex').slice(0, 32);
}
