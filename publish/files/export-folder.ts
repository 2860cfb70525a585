import { UsageError, WikiflowError } from '../../common/errors.js';
import { type Relation, relationKey } from '../../warehouse/relation.js';
import type { Layout } from '../../warehouse/unload.js';
import { type FolderExport, deliver } from './deliver.js';
import { type Manifest, type Series, readManifest, writeManifest } from './manifest.js';

export interface Exported {
  readonly rows: number;
  readonly files: number;
}

const NOTHING: Exported = { rows: 0, files: 0 };
const START_OVER = 'Export to another folder, or add --full-refresh to replace its files.';

/** Writes every row, in place of the table's earlier files. */
export async function exportAll(job: FolderExport, sql: string): Promise<Exported> {
  const { warehouse, store, stem } = job;
  const earlier = await readManifest(store, stem);
  if (earlier.series && !job.fullRefresh) {
    throw new UsageError(
      `${store.address} was filled with --only-new, and may hold rows that the table has lost since. ${START_OVER}`,
    );
  }
  if (earlier.series) await warehouse.unsubscribe(earlier.series.subscription);
  const { names, rows } = await deliver(job, toBeReplaced(earlier), sql, stem);
  await writeManifest(store, stem, { files: names, pending: [] });
  return { rows, files: names.length };
}

/**
 * Adds files with the rows that the folder has not been sent. An outbox stays the same until it is
 * cleared and its files are named after it, so a run that is cut short is simply done again.
 */
export async function exportNew(job: FolderExport, relation: Relation): Promise<Exported> {
  const { warehouse, store, stem, signal } = job;
  let { series, ...lists } = await openSeries(job, relation);
  const subscription = { name: series.subscription, relation, holder: process.pid };
  const outbox = await warehouse.fillOutbox(subscription, signal);
  if (outbox === undefined) {
    if (lists.isFresh) {
      for (const name of lists.pending) await store.remove(name);
      await writeManifest(store, stem, { files: [], pending: [], series });
    }
    return NOTHING;
  }

  const { sequence } = outbox;
  if (sequence === series.delivered + 2 && lists.pending.length > 0) {
    // The last run ended between clearing its outbox and noting that.
    lists = { files: [...lists.files, ...lists.pending], pending: [], isFresh: false };
    series = { ...series, delivered: sequence - 1 };
  }
  if (sequence !== series.delivered + 1) {
    if (sequence === 1) await warehouse.unsubscribe(series.subscription);
    throw new WikiflowError(
      `${store.address} holds ${series.delivered} of this table's exports, and the database has made ${sequence - 1}. ` +
        `One of them was replaced or restored, so what is new is unknown. ${START_OVER}`,
    );
  }

  const { files, pending } = lists;
  const prefix = `${stem}-${String(sequence).padStart(6, '0')}`;
  const { names, rows } = await deliver(job, { files, pending, series }, outbox.added.sql, prefix);
  await warehouse.clearOutbox(series.subscription, sequence);
  await writeManifest(store, stem, {
    files: [...files, ...names],
    pending: [],
    series: { ...series, delivered: sequence },
  });
  // A repeated outbox lacks what has arrived since it was filled.
  const isRepeat = !lists.isFresh && pending.length > 0;
  const later = isRepeat ? await exportNew(job, relation) : NOTHING;
  return { rows: rows + later.rows, files: names.length + later.files };
}

/** The series that the folder holds, or else a fresh one, which starts with every row. */
async function openSeries(
  { warehouse, store, stem, layout, fullRefresh }: FolderExport,
  relation: Relation,
): Promise<Manifest & { series: Series; isFresh: boolean }> {
  const earlier = await readManifest(store, stem);
  if (earlier.series && !fullRefresh) {
    const [before, now] = [asFlags(earlier.series.layout), asFlags(layout)];
    if (before === now) return { ...earlier, series: earlier.series, isFresh: false };
    throw new UsageError(`${store.address} was filled with ${before}, not ${now}. ${START_OVER}`);
  }
  const subscription =
    earlier.series?.subscription ?? `export ${relationKey(relation)} to ${store.address}`;
  await warehouse.unsubscribe(subscription);
  return {
    ...toBeReplaced(earlier),
    series: { subscription, delivered: 0, layout },
    isFresh: true,
  };
}

function toBeReplaced({ files, pending }: Manifest): Manifest {
  return { files: [], pending: [...files, ...pending] };
}

function asFlags({ format, gzip, exact, partitionBy }: Layout): string {
  const partition = partitionBy && `--partition-by ${partitionBy.toLowerCase()}`;
  const flags = [`--format ${format}`, gzip && '--gzip', exact && '--exact', partition];
  return flags.filter(Boolean).join(' ');
}
