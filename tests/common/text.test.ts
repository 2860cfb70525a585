import { expect, test } from 'vitest';
import { formatDuration, parseDuration } from '../../common/duration.js';
import { decodeText } from '../../common/text.js';

const TEXT = 'name: Zürich 北京\n';
const utf16 = (text: string) => Buffer.from(text, 'utf16le');

test.for([
  ['UTF-8 with a mark', Buffer.from(`\ufeff${TEXT}`)],
  ['UTF-16LE with a mark', utf16(`\ufeff${TEXT}`)],
  ['UTF-16BE with a mark', utf16(`\ufeff${TEXT}`).swap16()],
  ['UTF-16LE', utf16(TEXT)],
  ['UTF-16BE', utf16(TEXT).swap16()],
] as const)('%s is read', ([, bytes]) => {
  expect(decodeText(bytes, 'a.yml')).toBe(TEXT);
});

test('a legacy code page is refused, with its line', () => {
  expect(() => decodeText(Buffer.from('a\r\nZürich', 'latin1'), 'a.yml')).toThrow(
    /^a.yml:2: .*not UTF-8/,
  );
});

test('durations are read as people write them', () => {
  const texts = ['1 minute', '90 Seconds', '36h', '1.5 days', '5', 'soon', '-1 hour'];
  expect(texts.map(parseDuration)).toEqual([
    60_000,
    90_000,
    129_600_000,
    129_600_000,
    undefined,
    undefined,
    undefined,
  ]);
  expect([85.4, 2400, 300_000].map(formatDuration)).toEqual(['85ms', '2.4s', '5m']);
});
