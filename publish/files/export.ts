import { createReadStream } from 'node:fs';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Writable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import type { Environment } from '../../common/environment.js';
import { UsageError } from '../../common/errors.js';
import type { Logger } from '../../common/log.js';
import { safeName } from '../../common/printable.js';
import type { Relation } from '../../warehouse/relation.js';
import type { Layout } from '../../warehouse/unload.js';
import type { FolderExport } from './deliver.js';
import { type Destination, isBucket } from './destination.js';
import { type Exported, exportAll, exportNew } from './export-folder.js';
import { openFolderStore } from './folder-store.js';
import type { Store } from './store.js';

/** What is exported. An ephemeral model has no relation. */
export interface Subject {
  readonly name: string;
  readonly sql: string;
  readonly relation?: Relation;
}

export interface Export {
  readonly warehouse: FolderExport['warehouse'];
  readonly destination: Destination;
  readonly layout: Layout;
  readonly onlyNew: boolean;
  readonly fullRefresh: boolean;
  /** Standard output. */
  readonly output: Writable;
  readonly env: Environment;
  readonly log: Logger;
  readonly signal: AbortSignal;
}

export async function exportRows({ name, sql, relation }: Subject, job: Export): Promise<Exported> {
  const { destination } = job;
  if (destination.kind === 'output') return toOutput(sql, job);
  if (job.onlyNew && relation === undefined) {
    throw new UsageError(`--only-new needs a table or a view, and ${name} is ephemeral.`);
  }
  const stem = safeName(name);
  const owner = destination.kind === 'file' ? destination.name : stem;
  const store = await openStore(destination.folder, owner, job);
  try {
    if (destination.kind === 'file') {
      return await asOneFile(sql, store.staging, job, (path) => store.put(owner, path));
    }
    const inFolder = { ...job, store, stem };
    return await (job.onlyNew && relation
      ? exportNew(inFolder, relation)
      : exportAll(inFolder, sql));
  } finally {
    await store.close();
  }
}

async function openStore(folder: string, owner: string, job: Export): Promise<Store> {
  if (!isBucket(folder)) return openFolderStore(folder, owner);
  const { openBucketStore } = await import('./s3/bucket-store.js');
  return openBucketStore(folder, job);
}

/** By way of a file, so that a slow reader holds no snapshot open and a failure prints nothing. */
async function toOutput(sql: string, job: Export): Promise<Exported> {
  const { output, signal } = job;
  const folder = await mkdtemp(join(tmpdir(), 'wikiflow-export-'));
  try {
    return await asOneFile(sql, folder, job, (path) =>
      pipeline(createReadStream(path), output, { end: false, signal }).catch((error: unknown) => {
        throw signal.aborted ? signal.reason : error;
      }),
    );
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}

async function asOneFile(
  sql: string,
  folder: string,
  { warehouse, layout, signal }: Export,
  send: (path: string) => Promise<void>,
): Promise<Exported> {
  const { rows, files } = await warehouse.unload({ sql, layout, folder }, signal);
  for (const { path } of files) await send(path);
  return { rows, files: files.length };
}
