import { appendFileSync, cpSync, readFileSync, readdirSync, rmSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { locate } from '../../../ingest/files/location.js';
import { openOutputFolder } from '../../../ingest/rotating/output-folder.js';
import { type RotationFlags, parseRotation } from '../../../ingest/rotating/rotation.js';
import { tempFolder, writeFiles } from '../../support/folders.js';

const BOOKS = '.wikiflow/t';

async function open(folder: string, flags: RotationFlags = {}) {
  const output = await openOutputFolder(locate(folder), [], parseRotation(flags));
  let closing: Promise<void> | undefined;
  const close = () => (closing ??= output.close());
  onTestFinished(() => close().catch(() => undefined));
  const sink = output.sinkFor('t');
  const write = (position: string, ...texts: string[]) =>
    sink.write({
      records: texts.map((text) => ({ content: Buffer.from(text) })),
      rejects: [{ origin: 'test', position, reason: 'bad', content: '{' }],
      checkpoint: { source: 's', position },
    });
  return { write, close, position: () => sink.readCheckpoint('s') };
}

const finished = (folder: string) =>
  readdirSync(folder)
    .filter((name) => !name.startsWith('.'))
    .sort()
    .map((name) => {
      const bytes = readFileSync(join(folder, name));
      return String(name.endsWith('.gz') ? gunzipSync(bytes) : bytes);
    });

/** The folder as a kill would leave it now. */
function killed(folder: string) {
  const copy = tempFolder();
  cpSync(folder, copy, { recursive: true, filter: (path) => !path.includes('/lock-') });
  return copy;
}

describe('rotating files', () => {
  it.each([false, true])('are cut between records at their size (gzip: %s)', async (gzip) => {
    const folder = tempFolder();
    const { write, close } = await open(folder, { rotateSize: '16', gzip });
    await write('1', '{"a":1}');
    expect(finished(folder)).toEqual([]);
    await write('2', '{"a":2}');
    await write('3', '{"a":3}', '{"a":4}', '{"long":"abcdefghij"}', '{"a":5}');
    await write('4', '{\r\n"a":6}');
    await close();
    expect(finished(folder)).toEqual([
      '{"a":1}\n{"a":2}\n',
      '{"a":3}\n{"a":4}\n',
      '{"long":"abcdefghij"}\n',
      '{"a":5}\n',
      '{  "a":6}\n',
    ]);
  });

  it('are finished at their age, though nothing more arrives', async () => {
    const folder = tempFolder();
    const { write } = await open(folder, { rotateAge: '0.05s' });
    for (const count of [1, 2]) {
      await write(String(count), '{}');
      await vi.waitFor(() => expect(finished(folder)).toHaveLength(count), 10_000);
    }
  });

  it('keep what was committed before a kill, and drop the step that it cut short', async () => {
    const folder = tempFolder();
    await (await open(folder)).write('1', '{"a":1}');
    const copy = killed(folder);
    for (const file of ['spool', 'rejects', 'journal']) {
      appendFileSync(join(copy, BOOKS, file), '{"half');
    }
    writeFiles(copy, { [`${BOOKS}/ready/t-00000001-x.ndjson.ready`]: '{"a":1}\n' });

    const { write, position, close } = await open(copy);
    expect(await position()).toBe('1');
    await write('2', '{"a":2}');
    await close();
    expect(finished(copy)).toEqual(['{"a":1}\n', '{"a":2}\n']);
    const rejects = readFileSync(join(copy, BOOKS, 'rejects'), 'utf8');
    expect(rejects.split('\n', 2).map((line) => JSON.parse(line).position)).toEqual(['1', '2']);
    expect(await (await open(copy)).position()).toBe('2');
  });

  it('are not written again once a consumer has taken them', async () => {
    const folder = tempFolder();
    await (await open(folder, { rotateSize: '1' })).write('1', '{"a":1}');
    const copy = killed(folder);
    rmSync(
      join(
        copy,
        readdirSync(copy).find((name) => name.startsWith('t-'))!,
      ),
    );
    expect(await (await open(copy)).position()).toBe('1');
    expect(finished(copy)).toEqual([]);
  });

  it('keep their journal short', async () => {
    const folder = tempFolder();
    const { write } = await open(folder);
    for (let i = 0; i < 12; i++) await write(String(i).padEnd(300_000));
    expect(readFileSync(join(folder, BOOKS, 'journal')).length).toBeLessThan(2_100_000);
    expect((await (await open(killed(folder))).position())?.trim()).toBe('11');
  });

  it('refuse a second writer, a spool that has lost events, and bad limits', async () => {
    const folder = tempFolder();
    await (await open(folder)).write('1', '{"a":1}');
    await expect((await open(folder)).position()).rejects.toThrow('is writing to');
    const copy = killed(folder);
    truncateSync(join(copy, BOOKS, 'spool'), 3);
    await expect((await open(copy)).position()).rejects.toThrow('has lost events');
    expect(() => parseRotation({ rotateSize: 'big' })).toThrow('such as 64MB');
    expect(() => parseRotation({ rotateAge: '5' })).toThrow('such as 5m');
    expect(parseRotation({ rotateSize: '1.5 MiB' }).bytes).toBe(1_572_864);
  });
});
