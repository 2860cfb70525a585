import { Readable } from 'node:stream';
import { readPieces } from '../../../ingest/files/read-pieces.js';

/** A change event with no `meta.id`, which only the loader can keep from being counted twice. */
export function change(n: number) {
  return {
    $schema: '/mediawiki/recentchange/1.0.0',
    meta: { domain: 'zh.wikipedia.org' },
    id: n,
    title: `北京 😀 ${n}`,
    comment: 'a "quote", {{braces}}, [[brackets]] and a \\',
    log_params: [{ type: 'page' }, { type: 'action' }],
  };
}

export const changes = (count: number, from = 0) =>
  Array.from({ length: count }, (_, n) => change(from + n));
export const json = (value: unknown) => JSON.stringify(value);
export const pretty = (value: unknown) => JSON.stringify(value, null, 2);
export const ndjson = (values: readonly unknown[]) => values.map((v) => `${json(v)}\n`).join('');

const each =
  (write: (event: unknown, n: number) => string, joint = '') =>
  (events: unknown[]) =>
    events.map(write).join(joint);

export const SHAPES: Record<string, (events: unknown[]) => string> = {
  NDJSON: ndjson,
  'NDJSON with blank lines and no last newline': (events) => `\n${each(json, '\n\n')(events)}`,
  'objects with nothing between': each(json),
  'a JSON text sequence': each((event) => `\x1e${json(event)}\n`),
  'an array': json,
  'a pretty array': pretty,
  'an array that was never closed': (events) => `[\n${each(json, ',\n')(events)},\n`,
  'a wrapper': (events) => json({ wiki: 'zhwiki', tags: [{ a: 1 }], events, count: 3 }),
  'a pretty nested wrapper': (events) => pretty({ meta: {}, data: { events }, next: null }),
  'a wrapper with two lists': ([first, ...rest]) => json({ old: [first], new: rest }),
  'pages of wrappers': each((event, page) => json({ page, events: [event] }), '\n'),
  'pretty objects': each(pretty, '\n'),
  'pretty objects with commas': each(pretty, ',\n'),
  envelopes: each((data, n) => json({ event: 'message', id: [{ offset: n }], data }), '\n'),
  'envelopes with a field of their own': each((data) => json({ seen: 1, data }), '\n'),
  'envelopes with text data': (events) => pretty(events.map((e) => ({ id: 'x', data: json(e) }))),
  SSE: (events) =>
    `:ok\n\n${each((e, n) => `event: message\nid: ${n}\ndata: ${json(e)}\n\n`)(events)}`,
  'SSE cut after an id': (events) => `${each((e) => `data:${json(e)}\n\n`)(events)}id: [{"top`,
  'SSE with no blank lines': each((event) => `data: ${json(event)}`, '\n'),
  'SSE with data over several lines': each((e) => `${pretty(e).replace(/^/gm, 'data: ')}\n\n`),
};

export function chunksOf(bytes: Buffer, sizes: readonly number[]) {
  const chunks: Buffer[] = [];
  for (let at = 0; at < bytes.length;) {
    const size = sizes[chunks.length % sizes.length] ?? bytes.length;
    chunks.push(bytes.subarray(at, (at += size)));
  }
  return Readable.from(chunks);
}

/** All that reading gives, with the input in chunks of `sizes`, over and over. */
export async function read(input: string | Uint8Array, sizes = [64 * 1024]) {
  const records: { line: number; text: string; key?: string }[] = [];
  const rejects: { line: number; text: string; reason: string }[] = [];
  let error: string | undefined;
  try {
    for await (const pieces of readPieces(chunksOf(Buffer.from(input), sizes))) {
      for (const { line, content, key, reason } of pieces) {
        if (reason === undefined) records.push({ line, text: content.toString(), key });
        else rejects.push({ line, text: content.toString(), reason });
      }
    }
  } catch (thrown) {
    error = (thrown as Error).message;
  }
  return { events: records.map(({ text }) => JSON.parse(text)), records, rejects, error };
}
