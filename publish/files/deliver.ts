import { WikiflowError } from '../../common/errors.js';
import type { Outboxes } from '../../warehouse/outbox.js';
import type { Layout, UnloadedFile, Unloading } from '../../warehouse/unload.js';
import { type Manifest, manifestName, writeManifest } from './manifest.js';
import type { Store } from './store.js';

export interface FolderExport {
  readonly warehouse: Unloading & Outboxes;
  readonly store: Store;
  /** What the names of its files start with. */
  readonly stem: string;
  readonly layout: Layout;
  /** Allows replacing what `exportNew` has gathered. */
  readonly fullRefresh: boolean;
  readonly signal?: AbortSignal;
}

/** Puts the rows of `sql` in the place of the manifest's pending files. */
export async function deliver(
  { warehouse, store, stem, layout, signal }: FolderExport,
  manifest: Manifest,
  sql: string,
  prefix: string,
): Promise<{ names: string[]; rows: number }> {
  const { rows, files } = await warehouse.unload({ sql, layout, folder: store.staging }, signal);
  const paths = nameFiles(files, prefix, layout);
  const names = [...paths.keys()];
  const pending = new Set(manifest.pending);
  for (const name of names) {
    if (pending.has(name) || !(await store.has(name))) continue;
    throw new WikiflowError(
      `${store.address}/${name} is in the way: ${manifestName(stem)} does not list it as an earlier export's. Remove it, or export to another folder.`,
    );
  }

  await writeManifest(store, stem, { ...manifest, pending: [...new Set([...pending, ...names])] });
  for (const [name, path] of paths) {
    signal?.throwIfAborted();
    await store.put(name, path);
  }
  for (const name of pending) if (!paths.has(name)) await store.remove(name);
  return { names, rows };
}

/** Local paths by their names in the store. A day's second file is `PREFIX.2.csv`. */
function nameFiles(
  files: readonly UnloadedFile[],
  prefix: string,
  { format, gzip }: Layout,
): Map<string, string> {
  const counts = new Map<string | undefined, number>();
  return new Map(
    files.map(({ path, partition }) => {
      const count = (counts.get(partition) ?? 0) + 1;
      counts.set(partition, count);
      const name = [prefix, count > 1 && count, format, gzip && 'gz'].filter(Boolean).join('.');
      return [partition === undefined ? name : `${partition}/${name}`, path];
    }),
  );
}
