import { isUtf8 } from 'node:buffer';
import type { IncomingHttpHeaders } from 'node:http';
import { promisify } from 'node:util';
import { gunzip } from 'node:zlib';
import { LIMITS } from './channel.js';
import { Violation } from './refusal.js';

/** The lines of an append, which must be within the size limit, and each a JSON object. */
export async function readRows(headers: IncomingHttpHeaders, body: Buffer, checksJson: boolean) {
  const bad = (message: string) => new Violation(400, 'INVALID_PAYLOAD', message);
  if (body.length > LIMITS.appendBytes) throw new Violation(413, 'PAYLOAD_TOO_LARGE');
  if (headers['content-type'] !== 'application/x-ndjson') throw bad('the type is not NDJSON');
  const encoding = headers['content-encoding'];
  if (encoding !== undefined && encoding !== 'gzip') throw bad(`${encoding} is not served here`);
  const plain = encoding ? await promisify(gunzip)(body, { chunkSize: 1 << 20 }) : body;
  if (!isUtf8(plain)) throw bad('it is not UTF-8');

  const rows = plain.toString().split('\n');
  if (rows.pop() !== '' || rows.length === 0) throw bad('each row must end in a line feed');
  for (const row of checksJson ? rows : []) {
    try {
      if (!row.startsWith('{') || row.includes('\r')) throw new Error('not one object on a line');
      JSON.parse(row);
    } catch (error) {
      throw bad(String(error));
    }
  }
  return { rows, bytes: plain.length };
}
