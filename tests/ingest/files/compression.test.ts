import { spawnSync } from 'node:child_process';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { changes, ndjson, read } from './samples.js';

/** Enough for several blocks of each format, at its lowest level. */
const EVENTS = changes(2000);

describe.each(['gzip', 'zstd', 'bzip2', 'xz'])('%s', (tool) => {
  const isMissing = spawnSync(tool, ['--help']).error !== undefined;
  const pack = (input: string) => spawnSync(tool, ['-1', '-c'], { input }).stdout;

  test.skipIf(isMissing)('is read, however it is chunked', async () => {
    for (const sizes of [[1, 7], [1 << 20]]) {
      const { events, error } = await read(pack(ndjson(EVENTS)), sizes);
      expect({ events, error }).toEqual({ events: EVENTS, error: undefined });
    }
  });

  test.skipIf(isMissing)('is read to the end of files that were joined', async () => {
    const joined = Buffer.concat([0, 2, 4].map((from) => pack(ndjson(changes(2, from)))));
    for (const sizes of [[1], [1 << 20]]) {
      expect(await read(joined, sizes)).toMatchObject({ events: changes(6), error: undefined });
    }
  });

  test.skipIf(isMissing)('gives what was whole when it is cut short, then fails', async () => {
    const packed = pack(ndjson(EVENTS));
    const { events, error } = await read(packed.subarray(0, packed.length * 0.9));
    expect(error).toContain(`the ${tool} data is cut short or damaged`);
    expect(events.length).toBeGreaterThan(EVENTS.length / 2);
    expect(events).toEqual(EVENTS.slice(0, events.length));
  });
});

test('a wrong gzip checksum is reported', async () => {
  const packed = gzipSync(ndjson(EVENTS));
  packed.fill(0, packed.length - 8, packed.length - 4);
  expect((await read(packed)).error).toContain('incorrect data check');
});

test('padding after gzip data is ignored', async () => {
  const padded = Buffer.concat([gzipSync(ndjson(changes(2))), Buffer.alloc(100_000)]);
  expect(await read(padded)).toMatchObject({ events: changes(2), error: undefined });
});

test('UTF-16 that was compressed twice is read', async () => {
  const packed = gzipSync(gzipSync(Buffer.from(`\ufeff${ndjson(changes(2))}`, 'utf16le')));
  expect((await read(packed)).events).toEqual(changes(2));
});
