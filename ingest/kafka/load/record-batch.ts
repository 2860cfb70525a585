import kafkajs from 'kafkajs';
import { WikiflowError } from '../../../common/errors.js';
import type { Fetched } from './fetch.js';

/** Where the fields of a batch's header begin, in message format 2. */
const AT = {
  length: 8,
  body: 12,
  format: 16,
  attributes: 21,
  lastOffsetDelta: 23,
  firstTimestamp: 27,
  maxTimestamp: 35,
  producer: 43,
  count: 57,
  records: 61,
} as const;
const FLAG = { codec: 0x07, logAppendTime: 0x08, transactional: 0x10, control: 0x20 } as const;
const NO_HEADERS: Message['headers'] = [];

export interface Message {
  readonly offset: bigint;
  /** Epoch milliseconds, or -1 for none. */
  readonly timestamp: number;
  readonly timestampType: 'CreateTime' | 'LogAppendTime';
  readonly key: Buffer | null;
  readonly value: Buffer | null;
  readonly headers: readonly (readonly [name: string, value: Buffer | null])[];
}

export interface RecordBatch {
  /** The offset after it. Compaction may have removed its last messages, or all of them. */
  readonly next: bigint;
  /** False for a transaction's marker, and for the messages of one that was aborted. */
  readonly isData: boolean;
  /** Decompresses only when called, so that one batch at a time is held at its full size. */
  messages(): Promise<Message[]>;
}

/** The whole batches of one partition's answer. */
export function* recordBatches({
  bytes,
  aborted,
}: Pick<Fetched, 'bytes' | 'aborted'>): Generator<RecordBatch> {
  let upcoming = aborted;
  const aborting = new Set<bigint>();
  for (let start = 0; start + AT.format < bytes.length;) {
    const end = start + AT.body + bytes.readInt32BE(start + AT.length);
    if (end > bytes.length) return;
    const batch = bytes.subarray(start, end);
    start = end;
    if (batch[AT.format] !== 2) {
      throw new WikiflowError('it is in a message format from before Kafka 0.11');
    }

    const attributes = batch.readInt16BE(AT.attributes);
    const producer = batch.readBigInt64BE(AT.producer);
    const next = batch.readBigInt64BE() + BigInt(batch.readInt32BE(AT.lastOffsetDelta)) + 1n;
    for (const { producer, firstOffset } of upcoming)
      if (firstOffset < next) aborting.add(producer);
    upcoming = upcoming.filter(({ firstOffset }) => firstOffset >= next);

    const isMarker = (attributes & FLAG.control) !== 0;
    if (isMarker && isAbortMarker(batch)) aborting.delete(producer);
    const isAborted = (attributes & FLAG.transactional) !== 0 && aborting.has(producer);
    yield { next, isData: !isMarker && !isAborted, messages: () => decompressed(batch) };
  }
}

function isAbortMarker(batch: Buffer): boolean {
  const [marker] = decode(batch, batch.subarray(AT.records));
  return marker?.key?.readInt16BE(2) === 0;
}

interface Codec {
  decompress(bytes: Buffer): Promise<Buffer>;
}

async function decompressed(batch: Buffer): Promise<Message[]> {
  const type = batch.readInt16BE(AT.attributes) & FLAG.codec;
  const records = batch.subarray(AT.records);
  if (type === 0 || records.length === 0) return decode(batch, records);
  const codecs: Partial<Record<number, () => Codec>> = kafkajs.CompressionCodecs;
  const codec = codecs[type]?.();
  if (!codec) throw new WikiflowError(`its compression, number ${type}, is unknown`);
  return decode(batch, await codec.decompress(records));
}

function decode(batch: Buffer, records: Buffer): Message[] {
  let at = 0;
  // Arithmetic instead of shifts, since a time difference can exceed 32 bits.
  const integer = (): number => {
    let zigzag = 0;
    for (let scale = 1, byte = 0x80; byte >= 0x80; scale *= 0x80) {
      byte = records.readUInt8(at++);
      zigzag += (byte & 0x7f) * scale;
    }
    return zigzag % 2 === 0 ? zigzag / 2 : -(zigzag + 1) / 2;
  };
  const field = (): Buffer | null => {
    const length = integer();
    return length < 0 ? null : records.subarray(at, (at += length));
  };
  const header = () => [String(field()), field()] as const;

  const isAppendTime = (batch.readInt16BE(AT.attributes) & FLAG.logAppendTime) !== 0;
  const timestampType = isAppendTime ? 'LogAppendTime' : 'CreateTime';
  const baseTime = Number(batch.readBigInt64BE(isAppendTime ? AT.maxTimestamp : AT.firstTimestamp));
  const baseOffset = batch.readBigInt64BE();
  const messages: Message[] = [];
  for (let left = batch.readInt32BE(AT.count); left > 0; left--) {
    integer(); // The record's length.
    at++; // Its attributes, of which there are none.
    const timeDelta = integer();
    const offset = baseOffset + BigInt(integer());
    const key = field();
    const value = field();
    const length = integer();
    const headers = length === 0 ? NO_HEADERS : Array.from({ length }, header);
    const timestamp = isAppendTime ? baseTime : baseTime + timeDelta;
    messages.push({ offset, timestamp, timestampType, key, value, headers });
  }
  return messages;
}
