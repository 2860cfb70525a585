import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { WikiflowError } from '../../common/errors.js';
import type { Layout } from '../../warehouse/unload.js';
import type { Store } from './store.js';

/** Which files in a folder are one table's. A name is listed before its file is written. */
export interface Manifest {
  /** The files of the deliveries that were finished. */
  readonly files: readonly string[];
  /** Files that may exist, and that the next delivery replaces. */
  readonly pending: readonly string[];
  /** Present if the folder is filled by `--only-new`. */
  readonly series?: Series;
}

export interface Series {
  readonly subscription: string;
  /** The last outbox known to be cleared, or 0. */
  readonly delivered: number;
  readonly layout: Layout;
}

/** Spark, Athena and Arrow pass over a name that starts with `_`, and `rm *` does not. */
export const manifestName = (stem: string): string => `_${stem}.manifest`;

export async function readManifest(store: Store, stem: string): Promise<Manifest> {
  const text = await store.readText(manifestName(stem));
  if (text === undefined) return { files: [], pending: [] };
  const manifest = parse(text);
  // These get deleted, so an edited list must not lead to anybody else's files.
  const isOwn = (name: unknown): boolean =>
    typeof name === 'string' &&
    /^(?:[^/\\]+=[^/\\]+\/)?[^/\\]+$/.test(name) &&
    name.slice(name.indexOf('/') + 1).startsWith(stem);
  const lists = [manifest?.files, manifest?.pending];
  if (manifest && lists.every((list) => Array.isArray(list) && list.every(isOwn))) return manifest;
  throw new WikiflowError(
    `${store.address}/${manifestName(stem)} is damaged. Restore it, or export to another folder.`,
  );
}

export async function writeManifest(store: Store, stem: string, manifest: Manifest): Promise<void> {
  const draft = join(store.staging, 'manifest');
  await writeFile(draft, `${JSON.stringify(manifest, undefined, 2)}\n`);
  await store.put(manifestName(stem), draft);
}

function parse(text: string): Manifest | undefined {
  try {
    return JSON.parse(text) as Manifest;
  } catch {
    return undefined;
  }
}
