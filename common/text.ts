import { isUtf8 } from 'node:buffer';
import { ProjectError } from './errors.js';

export type Encoding = 'utf-8' | 'utf-16le' | 'utf-16be' | 'utf-32le' | 'utf-32be';

const MARKS: readonly (readonly [Encoding, readonly number[]])[] = [
  ['utf-32le', [0xff, 0xfe, 0, 0]],
  ['utf-32be', [0, 0, 0xfe, 0xff]],
  ['utf-8', [0xef, 0xbb, 0xbf]],
  ['utf-16le', [0xff, 0xfe]],
  ['utf-16be', [0xfe, 0xff]],
];

/** The encoding that a file's first bytes show, and the length of its byte-order mark. */
export function detectEncoding(head: Uint8Array): { encoding: Encoding; markLength: number } {
  for (const [encoding, mark] of MARKS) {
    if (mark.every((byte, i) => head[i] === byte)) return { encoding, markLength: mark.length };
  }
  // Without a mark, UTF-16 shows in the zero byte beside each ASCII character.
  const sample = head.subarray(0, 256);
  const zerosAt = (parity: number): number =>
    sample.filter((byte, i) => byte === 0 && i % 2 === parity).length;
  const [even, odd] = [zerosAt(0), zerosAt(1)];
  if (odd > sample.length / 8 && odd > 4 * even) return { encoding: 'utf-16le', markLength: 0 };
  if (even > sample.length / 8 && even > 4 * odd) return { encoding: 'utf-16be', markLength: 0 };
  return { encoding: 'utf-8', markLength: 0 };
}

/** A whole text file as a string. Legacy code pages cannot be told apart, so they are refused. */
export function decodeText(bytes: Uint8Array, file: string): string {
  const { encoding, markLength } = detectEncoding(bytes);
  const body = bytes.subarray(markLength);
  if (encoding === 'utf-32le' || encoding === 'utf-32be') {
    throw new ProjectError([{ file, message: 'the file is UTF-32. Save it as UTF-8.' }]);
  }
  const text = new TextDecoder(encoding).decode(body);
  if (encoding === 'utf-8' && !isUtf8(body)) {
    const line = text.slice(0, text.indexOf('\ufffd')).split(/\r\n?|\n/).length;
    const message =
      'this line is not UTF-8; the file may be in a legacy encoding such as Windows-1252. ' +
      'Save it as UTF-8.';
    throw new ProjectError([{ file, line, message }]);
  }
  return text;
}
