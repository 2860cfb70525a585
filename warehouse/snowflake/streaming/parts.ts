import { promisify } from 'node:util';
import { gzip } from 'node:zlib';
import type { RawRecord } from '../../landing.js';

/** Snowflake's limit on an append, as it is sent. */
const MOST_SENT_BYTES = 4_000_000;
/** Under a third of a second at the channel's rate. Larger parts would only cost memory. */
const PART_BYTES = 6_000_000;
/** Sending is bound by CPU sooner than by the network. */
const GZIP = { level: 1, chunkSize: 256 * 1024 };
const [LF, CR, SPACE] = [0x0a, 0x0d, 0x20];
const METADATA = Buffer.from('{"RECORD_METADATA":');
const CONTENT = Buffer.from(',"RECORD_CONTENT":');
const END = Buffer.from('}\n');
const FRAME_BYTES = METADATA.length + CONTENT.length + END.length;

const compress = promisify(gzip);

/** Neighbouring records, as one append. */
export interface Part {
  readonly records: readonly RawRecord[];
  /** Gzipped NDJSON. Undefined for a lone record that no append can hold. */
  readonly body?: Buffer;
  readonly plainBytes: number;
}

/** Packs records into appends, in order and one at a time. */
export async function* partsOf(records: readonly RawRecord[], now: number): AsyncIterable<Part> {
  let [start, bytes] = [0, 0];
  for (const [index, { content, metadata, key }] of records.entries()) {
    const size = content.length + (metadata ?? key ?? '').length + FRAME_BYTES;
    if (bytes > 0 && bytes + size > PART_BYTES) {
      yield* pack(records.slice(start, index), now);
      [start, bytes] = [index, 0];
    }
    bytes += size;
  }
  if (bytes > 0) yield* pack(records.slice(start), now);
}

/** Only compressing tells whether records fit, so those that do not are halved. */
async function* pack(records: readonly RawRecord[], now: number): AsyncIterable<Part> {
  const lines = toLines(records, now);
  const body = await compress(lines, GZIP);
  if (body.length <= MOST_SENT_BYTES) {
    // A small result is a view of a whole chunk, which it would keep alive until its commit.
    yield { records, body: Buffer.from(body), plainBytes: lines.length };
  } else if (records.length === 1) {
    yield { records, plainBytes: 0 };
  } else {
    const half = Math.ceil(records.length / 2);
    yield* pack(records.slice(0, half), now);
    yield* pack(records.slice(half), now);
  }
}

/** Each record's text is spliced in as it is, since parsing it would round large numbers. */
function toLines(records: readonly RawRecord[], CreateTime: number): Buffer {
  const timeOnly = JSON.stringify({ CreateTime });
  const metadataOf = ({ metadata, key }: RawRecord): string =>
    metadata ?? (key === undefined ? timeOnly : JSON.stringify({ CreateTime, key }));
  const metadata = records.map(metadataOf);
  let size = records.reduce((sum, { content }) => sum + content.length + FRAME_BYTES, 0);
  for (const text of metadata) size += Buffer.byteLength(text);

  const lines = Buffer.allocUnsafe(size);
  let at = 0;
  const put = (bytes: Buffer): void => {
    lines.set(bytes, at);
    at += bytes.length;
  };
  for (const [index, { content }] of records.entries()) {
    put(METADATA);
    at += lines.write(metadata[index] ?? timeOnly, at);
    // A tombstone has no content, and a column that is left out is NULL.
    if (content.length > 0) {
      put(CONTENT);
      put(content.includes(LF) || content.includes(CR) ? onOneLine(content) : content);
    }
    put(END);
  }
  return lines.subarray(0, at);
}

/** In valid JSON a line end can only be white space between values. */
function onOneLine(content: Buffer): Buffer {
  return Buffer.from(content.map((byte) => (byte === LF || byte === CR ? SPACE : byte)));
}
