import { cpSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { exportNew } from '../../../publish/files/export-folder.js';
import { openFolderStore } from '../../../publish/files/folder-store.js';
import { writeFiles } from '../../support/folders.js';
import { exportingShop } from './support.js';

const NEW = { onlyNew: true };
const BY_DAY = { partitionBy: 'dt' };

async function shopWithEvents() {
  const shop = await exportingShop();
  await shop.sql(`create table t (id int, dt timestamp)`);
  const add = (id: number, day: number) =>
    shop.sql(`insert into t values (${id}, '2025-01-${day} 23:59:59')`);
  await add(1, 10);
  await add(2, 11);
  const ids = async (folder = 'out') => {
    const rows = await shop.sql(`select id from '${shop.at(folder)}/**/t*.csv' order by id`);
    return rows.map(({ id }) => id);
  };
  return { ...shop, add, ids };
}

describe('a full export to a folder', () => {
  it("replaces its own earlier files, and nobody else's", async () => {
    const { exportTo, list, sql, at } = await shopWithEvents();
    await sql(`insert into t values (3, null); create view u as from t where id = 1`);
    await exportTo('t', 'out', BY_DAY);
    await exportTo('u', 'out', BY_DAY);
    expect(list('out')).toContain('dt_date=__HIVE_DEFAULT_PARTITION__/t.csv');
    writeFiles(at('out'), { 'dt_date=2025-01-11/t.notes.csv': 'mine' });

    await sql('delete from t where id > 1');
    await exportTo('t', 'out', { ...BY_DAY, format: 'parquet' });
    expect(list('out')).toEqual([
      '_t.manifest',
      '_u.manifest',
      'dt_date=2025-01-10/t.parquet',
      'dt_date=2025-01-10/u.csv',
      'dt_date=2025-01-11/t.notes.csv',
    ]);
    expect(await sql(`select id, dt_date from '${at('out')}/*/*.parquet'`)).toEqual([
      { id: 1, dt_date: '2025-01-10' },
    ]);
  });

  it("neither overwrites a stranger's file nor follows a manifest out of the folder", async () => {
    const { exportTo, read, at } = await shopWithEvents();
    writeFiles(at('out'), { 't.csv': 'mine' });
    await expect(exportTo('t', 'out')).rejects.toThrow('t.csv is in the way');
    expect(read('out/t.csv')).toBe('mine');
    writeFileSync(at('out/_t.manifest'), '{"files": ["../t.csv"], "pending": []}');
    await expect(exportTo('t', 'out')).rejects.toThrow('is damaged');
  });

  it('is refused while another of the same table runs', async () => {
    const { exportTo, at } = await shopWithEvents();
    const store = await openFolderStore(at('out'), 't');
    await expect(exportTo('t', 'out')).rejects.toThrow(`process ${process.pid} is writing`);
    await store.close();
    expect((await exportTo('t', 'out')).stderr).toContain('Wrote 2 rows to 1 file');
  });
});

describe('--only-new', () => {
  it('adds a file for what is new, even after the folder has moved', async () => {
    const { exportTo, add, ids, list, at } = await shopWithEvents();
    await exportTo('t', 'out');
    await exportTo('t', 'out', NEW);
    expect((await exportTo('t', 'out', NEW)).stderr).toBe('Nothing is new in t.\n');
    await add(3, 11);
    renameSync(at('out'), at('moved'));
    await exportTo('t', 'moved', NEW);
    expect(list('moved')).toEqual(['_t.manifest', 't-000001.csv', 't-000002.csv']);
    expect(await ids('moved')).toEqual([1, 2, 3]);
  });

  it('starts over in an emptied folder, but not for files that a consumer took', async () => {
    const { exportTo, add, ids, at } = await shopWithEvents();
    await exportTo('t', 'out', NEW);
    rmSync(at('out/t-000001.csv'));
    await add(3, 11);
    await exportTo('t', 'out', NEW);
    expect(await ids()).toEqual([3]);
    rmSync(at('out'), { recursive: true });
    await exportTo('t', 'out', NEW);
    expect(await ids()).toEqual([1, 2, 3]);
  });

  it('keeps what it has gathered from a new database and from other flags', async () => {
    const old = await shopWithEvents();
    await old.exportTo('t', 'out', NEW);
    const { exportTo, ids, at, sql } = await shopWithEvents();
    await sql('delete from t where id = 1');
    cpSync(old.at('out'), at('out'), { recursive: true });
    await expect(exportTo('t', 'out', NEW)).rejects.toThrow('what is new is unknown');
    await expect(exportTo('t', 'out')).rejects.toThrow('was filled with --only-new');
    await expect(exportTo('t', 'out', { ...NEW, gzip: true })).rejects.toThrow(
      'not --format csv --gzip',
    );
    expect(await ids()).toEqual([1, 2]);
    await exportTo('t', 'out', { ...NEW, fullRefresh: true });
    expect(await ids()).toEqual([2]);
  });

  it('gives each row once, at whichever step a run is cut short', async () => {
    const { warehouse, exportTo, add, ids, at } = await shopWithEvents();
    const layout = { format: 'csv', gzip: false, exact: false, ...BY_DAY } as const;
    const expected = [1, 2];
    const addNext = (day: number) => add(expected.push(expected.length + 1), day);
    // The steps are the manifest, two files, clearing the outbox, and the manifest again.
    for (const fatal of [1, 2, 3, 4, 5]) {
      await addNext(10);
      await addNext(11);
      let steps = 0;
      const step = async (work: () => Promise<void>) =>
        ++steps === fatal ? Promise.reject(new Error('cut short')) : work();
      const store = await openFolderStore(at('out'), 't');
      const job: Parameters<typeof exportNew>[0] = {
        warehouse: {
          ...warehouse,
          clearOutbox: (...all) => step(() => warehouse.clearOutbox(...all)),
        },
        store: { ...store, put: (...all) => step(() => store.put(...all)) },
        stem: 't',
        layout,
        fullRefresh: false,
      };
      await expect(exportNew(job, { schema: 'main', name: 't' })).rejects.toThrow('cut short');
      await store.close();
      await addNext(12);
      await exportTo('t', 'out', { ...NEW, ...BY_DAY });
      expect(await ids()).toEqual(expected);
    }
  });
});
