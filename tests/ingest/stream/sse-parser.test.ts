import fc from 'fast-check';
import { expect, test } from 'vitest';
import { SseParser } from '../../../ingest/stream/sse-parser.js';

function parse(text: string, cuts: number[] = [], limit = 1000) {
  const bytes = Buffer.from(text);
  const ends = [...cuts.map((cut) => cut % (bytes.length + 1)), bytes.length].sort((a, b) => a - b);
  const parser = new SseParser(limit);
  return ends
    .flatMap((end, i) => parser.push(bytes.subarray(ends[i - 1] ?? 0, end)))
    .map((event) => ({ ...event, data: event.data.toString() }));
}

const dataOf = (...args: Parameters<typeof parse>) => parse(...args).map(({ data }) => data);
const everyByte = (length: number) => Array.from({ length }, (_, i) => i);

test('the opening comment is no event', () => {
  expect(parse(':ok\n\n')).toEqual([]);
});

test('a data line may be split across reads, even inside a character', () => {
  expect(dataOf('data: {"title":"北京"}\n\n', everyByte(26))).toEqual(['{"title":"北京"}']);
});

test('CRLF may be split between CR and LF, and data needs no space', () => {
  expect(dataOf('data:{}\r\n\r\ndata:1\r\ndata:2\r\n\r\n', [8, 10, 18])).toEqual(['{}', '1\n2']);
});

test('an event that is cut short gives nothing, not even its id', () => {
  expect(parse('id: 1\ndata: {}\n\nid: 2\ndata: {"a":1}\n').map(({ id }) => id)).toEqual(['1']);
});

test('a byte-order mark and unknown fields are passed over', () => {
  expect(parse('\ufeffevent: change\nretry: 5\ndatabase: x\ndata: {}\n\n', [1])).toEqual([
    { type: 'change', id: undefined, data: '{}', isOversized: false },
  ]);
});

test.for([
  ['one line', `data: ${'x'.repeat(500)}\n`],
  ['many lines', 'data: xxxxx\n'.repeat(100)],
])('an oversized event of %s keeps its id, and the next event is read', ([, lines]) => {
  const [big, next] = parse(`${lines}id: 1\n\ndata: ${'y'.repeat(20)}\n\n`, everyByte(600), 20);
  expect(big).toMatchObject({ id: '1', isOversized: true });
  expect(big?.data).toHaveLength(20);
  expect(next).toMatchObject({ data: 'y'.repeat(20), isOversized: false });
});

test('any events survive any line endings and any cuts', () => {
  const line = fc.string({ unit: 'grapheme', maxLength: 8 });
  const events = fc.array(fc.array(line, { minLength: 1, maxLength: 3 }));
  const ending = fc.constantFrom('\n', '\r\n', '\r');
  fc.assert(
    fc.property(events, ending, fc.array(fc.nat()), (sent, end, cuts) => {
      const text = sent.map((lines) => lines.map((l) => `data: ${l}${end}`).join('') + end);
      expect(dataOf(text.join(''), cuts)).toEqual(sent.map((lines) => lines.join('\n')));
    }),
    { seed: 1, numRuns: 300 },
  );
});
