import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { SHAPES, change, changes, json, ndjson, pretty, read } from './samples.js';

const EVENTS = changes(3);

const SAVED_AS: Record<string, (text: string) => Buffer> = {
  'UTF-8': (text) => Buffer.from(text),
  'UTF-8 with a mark': (text) => Buffer.from(`\ufeff${text}`),
  'UTF-16LE with a mark': (text) => Buffer.from(`\ufeff${text}`, 'utf16le'),
  'UTF-16BE with none': (text) => Buffer.from(text, 'utf16le').swap16(),
  CRLF: (text) => Buffer.from(text.replaceAll('\n', '\r\n')),
  CR: (text) => Buffer.from(text.replaceAll('\n', '\r')),
};

describe.each(Object.entries(SHAPES))('%s', (_shape, write) => {
  test.each(Object.entries(SAVED_AS))('is read in %s', async (_form, save) => {
    const result = await read(save(write(EVENTS)));
    expect(result).toMatchObject({ events: EVENTS, rejects: [], error: undefined });
    const lines = ({ records }: typeof result) => records.map(({ line }) => line);
    expect(lines(result)).toEqual(lines(await read(write(EVENTS))));
  });
});

test('a wrapper far larger than a chunk is read', async () => {
  const events = changes(2000);
  expect((await read(json({ events }), [5000])).events).toEqual(events);
});

test('content is kept as it arrived, and the SSE id becomes the key', async () => {
  const text = '{ "title":"\\u5317", "id": 12345678901234567890, "n": 1.50 }';
  for (const input of [`id: 7\ndata: ${text}`, `{"event":"message","id":"7","data":${text}}`]) {
    expect((await read(input)).records).toMatchObject([{ text, key: '7' }]);
  }
});

test.each([
  { id: 1, data: { user: 'ann', title: 'Order' } },
  { order: 1, items: [{ sku: 'a', meta: { size: 1 } }, { sku: 'b' }] },
  { server_name: 'a.org', log_params: [{ wiki: 'enwiki' }] },
])('%j is a record, not a container', async (record) => {
  expect((await read(json(record))).events).toEqual([record]);
});

test('files that were joined, marks and all, are read', async () => {
  const joined = EVENTS.map((event) => `\ufeff${ndjson([event])}`).join('');
  expect(await read(joined)).toMatchObject({ events: EVENTS, rejects: [] });
});

test.each([
  ['id,type,title\n1,edit,A\n', /CSV/],
  ['id\ttype\ttitle\n1\tedit\tA\n', /CSV/],
  ["{'$schema': '/mediawiki', 'bot': True}\n", /Python dictionaries/],
  ["[{'bot': True}]", /Python dictionaries/],
  ['<!DOCTYPE html><title>403</title>', /HTML/],
  ['PK\x03\x04\0\0\n{"title":"A"}', /zip archive/],
  [Buffer.from('377abcaf271c', 'hex'), /7z archive/],
  [`${'a.json'.padEnd(257, '\0')}ustar${'\0'.repeat(250)}${ndjson(EVENTS)}`, /tar archive/],
  [Buffer.from('fffe00007b000000', 'hex'), /UTF-32/],
  [json(json(change(1))), /encoded twice/],
  [`12:00 INFO ${json(change(1))}`, /other text before it/],
  [pretty([1, 2]), /no objects/],
  [':ok\n\n', /before its first event/],
  ['Some notes.\n', /plain text/],
  ['', /empty file/],
])('input %# is refused as what it looks like', async (input, looksLike) => {
  expect(await read(input)).toMatchObject({ events: [], error: expect.stringMatching(looksLike) });
});

test('where chunks end never changes the result, even of damaged input', async () => {
  const edit = fc.record({
    at: fc.nat(),
    remove: fc.nat(40),
    insert: fc.constantFrom('', '"', '{', '}', '[', ']', ',', '\n', '\r', '\\', 'x'),
  });
  const property = fc.asyncProperty(
    fc.constantFrom(...Object.values(SHAPES)),
    fc.constantFrom(...Object.values(SAVED_AS)),
    fc.array(edit, { maxLength: 3 }),
    fc.array(fc.integer({ min: 1, max: 90 }), { minLength: 1, maxLength: 4 }),
    async (write, save, edits, sizes) => {
      let text = write(changes(8));
      for (const { at, remove, insert } of edits) {
        const start = at % text.length;
        text = text.slice(0, start) + insert + text.slice(start + remove);
      }
      expect(await read(save(text), sizes)).toEqual(await read(save(text)));
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 400 });
});
