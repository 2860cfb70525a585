import { once } from 'node:events';
import { setImmediate as turn } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { type Totals, pump } from '../../ingest/pump.js';
import type { Sink } from '../../ingest/sink.js';
import type { Source } from '../../ingest/source.js';
import type { Batch } from '../../warehouse/landing.js';

function batch(n: number, source = 'a', content = Buffer.from(`{"n":${n}}`)): Batch {
  const checkpoint = { source, position: String(n), replaces: String(n - 1) };
  return { records: [{ content }], rejects: [], checkpoint };
}

function sourceOf(read: Source['read']): Source {
  return { origin: 'test', read };
}

function memorySink(beforeWrite?: () => Promise<unknown>): Sink & { written: Batch[] } {
  const written: Batch[] = [];
  return {
    written,
    readCheckpoint: async () => undefined,
    async write(merged) {
      await beforeWrite?.();
      written.push(merged);
    },
  };
}

test('batches after the first share a commit, but no source loses its checkpoint', async () => {
  const sink = memorySink();
  const source = sourceOf(async function* () {
    yield* [batch(1), batch(2), batch(3), batch(4, 'b')];
  });
  expect(await pump(source, sink)).toMatchObject({ stored: 4, rejected: 0 });
  expect(sink.written.map(({ records, checkpoint }) => [records.length, checkpoint])).toEqual([
    [1, { source: 'a', position: '1', replaces: '0' }],
    [2, { source: 'a', position: '3', replaces: '1' }],
    [1, { source: 'b', position: '4', replaces: '3' }],
  ]);
});

test('a lone event is stored while the source waits, and an abort flushes the rest', async () => {
  const stop = new AbortController();
  const source = sourceOf(async function* ({ signal }) {
    yield* [batch(1), batch(2)];
    await once(signal, 'abort');
    yield batch(3);
  });
  const onProgress = ({ stored }: Totals) => stored === 2 && stop.abort();
  const options = { signal: stop.signal, onProgress };
  expect(await pump(source, memorySink(), options)).toMatchObject({ stored: 3 });
});

test('what was read is stored before the error of a source is thrown', async () => {
  const sink = memorySink();
  const source = sourceOf(async function* () {
    yield batch(1);
    throw new Error('gone');
  });
  await expect(pump(source, sink)).rejects.toThrow('gone');
  expect(sink.written).toEqual([batch(1)]);
});

test('a failed write stops the source, and nothing after it is stored', async () => {
  let writes = 0;
  const sink = memorySink(async () => ++writes === 1 && Promise.reject(new Error('disk full')));
  const source = sourceOf(async function* ({ signal }) {
    yield batch(1);
    if (!signal.aborted) await once(signal, 'abort');
    yield batch(2);
  });
  await expect(pump(source, sink)).rejects.toThrow('disk full');
  expect(sink.written).toEqual([]);
});

test('a slow sink slows the source, which reads one batch ahead', async () => {
  const large = Buffer.alloc(32 * 1024 * 1024);
  const sink = memorySink(turn);
  const ahead: number[] = [];
  const source = sourceOf(async function* () {
    for (let n = 0; n < 6; n++) {
      ahead.push(n - sink.written.length);
      yield batch(n, 'a', large);
    }
  });
  await pump(source, sink);
  expect(Math.max(...ahead)).toBe(1);
});
