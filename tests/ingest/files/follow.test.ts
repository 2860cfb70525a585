import { appendFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { silentLogger } from '../../../common/log.js';
import { followFolders } from '../../../ingest/files/follow.js';
import { locate } from '../../../ingest/files/location.js';
import { Tally } from '../../../ingest/tally.js';
import { warehouseSink } from '../../../ingest/warehouse-sink.js';
import { tempFolder, writeFiles } from '../../support/folders.js';
import { testWarehouse } from '../../support/warehouse.js';

async function following(folder: string) {
  const warehouse = await testWarehouse();
  /** Polls once, and again after each of `steps`. Files look `aheadMs` older than they are. */
  const follow = async (steps: (() => void)[], { limit = Infinity, aheadMs = 5000 } = {}) => {
    const stop = new AbortController();
    const tally = new Tally(() => {});
    const sinkFor = (name: string) => warehouseSink(warehouse, { schema: 'main', name });
    const load = { table: 't', sinkFor, limit, tally, log: silentLogger, signal: stop.signal };
    const now = Date.now() + aheadMs;
    const sleep = async () => (steps.shift() ?? (() => stop.abort()))();
    await followFolders([locate(folder)], load, { now: () => now, sleep });
    return { stored: tally.totals.stored, reread: tally.known.stored };
  };
  const loaded = async () =>
    (await warehouse.sql('from t')).map((row) => JSON.parse(String(row.record_content)).n);
  return { follow, loaded };
}

describe('following a folder', () => {
  it('loads files as they appear or grow, and no hidden ones', async () => {
    const folder = tempFolder({ 'a.json': '{"n":1}\n', '.wikiflow/t/spool': '{"n":0}\n' });
    const { follow, loaded } = await following(folder);
    await follow([
      () => writeFiles(folder, { 'below/b.json': '{"n":2}\n', '_t.manifest': '{"files":[]}' }),
      () => appendFileSync(join(folder, 'a.json'), '{"n":3}\n'),
    ]);
    expect(await loaded()).toEqual([1, 2, 3]);
  });

  it('opens no finished file again after a restart, and resumes an unfinished one', async () => {
    const folder = tempFolder({ 'a.json': '{"n":1}\n', 'b.json': '{"n":2}\n{"n":3}\n' });
    const { follow, loaded } = await following(folder);
    expect(await follow([], { limit: 2 })).toEqual({ stored: 2, reread: 0 });
    expect(await follow([])).toEqual({ stored: 1, reread: 1 });
    const appear = () => writeFiles(folder, { 'c.json': '{"n":4}\n' });
    expect(await follow([() => {}, appear], { aheadMs: 100_000 })).toEqual({
      stored: 1,
      reread: 0,
    });
    expect(await loaded()).toEqual([1, 2, 3, 4]);
  });

  it('waits for a file that is being written', async () => {
    const folder = tempFolder();
    const { follow } = await following(folder);
    const begin = () => writeFiles(folder, { 'a.json': '{"n":1}\n{"n"' });
    expect(await follow([begin], { aheadMs: 500 })).toEqual({ stored: 0, reread: 0 });
  });
});
