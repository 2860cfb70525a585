import { realpathSync, statSync } from 'node:fs';
import { basename, dirname, extname, resolve } from 'node:path';
import { UsageError } from '../../common/errors.js';
import type { FileFormat, Layout } from '../../warehouse/unload.js';

export interface ExportFlags {
  readonly to: string;
  readonly format?: FileFormat;
  readonly gzip?: boolean;
  readonly exact?: boolean;
  readonly partitionBy?: string;
  readonly onlyNew?: boolean;
  readonly fullRefresh?: boolean;
}

/** `folder` is an absolute path or an `s3://` URL. */
export type Destination =
  | { readonly kind: 'output' }
  | { readonly kind: 'file'; readonly folder: string; readonly name: string }
  | { readonly kind: 'folder'; readonly folder: string };

const ENDINGS: Readonly<Record<string, FileFormat>> = {
  '.csv': 'csv',
  '.tsv': 'tsv',
  '.ndjson': 'ndjson',
  '.jsonl': 'ndjson',
  '.parquet': 'parquet',
};

export const isBucket = (path: string): boolean => /^s3:\/\//i.test(path);

/** What `--to` and the flags beside it ask for. */
export function readDestination(flags: ExportFlags): { destination: Destination; layout: Layout } {
  const destination = destinationOf(flags);
  const { to, partitionBy, exact = false } = flags;
  // The name of a bucket or a folder may hold a dot.
  const name = /^s3:\/\/[^/]*$|\/$/i.test(to) ? '' : basename(to).toLowerCase();
  const ending = extname(name.replace(/\.gz$/, ''));
  const implied = ENDINGS[ending];
  if (implied && flags.format && implied !== flags.format) {
    throw new UsageError(`--format is ${flags.format}, but ${to} is named like ${implied}.`);
  }
  if (destination.kind === 'file' && !implied && !flags.format) {
    throw new UsageError(
      `the ending of ${to} names no format. Use ${Object.keys(ENDINGS).join(', ')}, or give --format.`,
    );
  }
  const format = flags.format ?? implied ?? 'csv';
  const gzip = flags.gzip === true || name.endsWith('.gz');
  if (gzip && format === 'parquet') {
    throw new UsageError('Parquet is compressed already, and readers cannot open it inside gzip.');
  }
  if (gzip && destination.kind === 'file' && !name.endsWith('.gz')) {
    throw new UsageError(`readers know gzip by its ending. Use --to ${to}.gz.`);
  }
  return { destination, layout: { format, gzip, exact, partitionBy } };
}

function destinationOf({ to, partitionBy, onlyNew }: ExportFlags): Destination {
  const needsFolder = partitionBy !== undefined || onlyNew === true;
  if (to === '-') {
    if (!needsFolder) return { kind: 'output' };
    throw new UsageError('--partition-by and --only-new write several files. Give --to a folder.');
  }
  if (to === '' || (/^[a-z][a-z\d+.-]+:\/\//i.test(to) && !isBucket(to))) {
    throw new UsageError('--to takes a file, a folder, s3://BUCKET/PATH or -.');
  }
  const isFolder = needsFolder || /[/\\]$|^s3:\/\/[^/]*$/i.test(to) || extname(to) === '';
  if (isBucket(to)) {
    return isFolder
      ? { kind: 'folder', folder: to }
      : { kind: 'file', folder: dirname(to), name: basename(to) };
  }

  const existing = statSync(to, { throwIfNoEntry: false });
  if (existing && !existing.isFile() && !existing.isDirectory()) {
    throw new UsageError(`${to} is neither a file nor a folder. For a pipe, use --to -.`);
  }
  if (isFolder || existing?.isDirectory()) return { kind: 'folder', folder: resolve(to) };
  // A link stays a link, and its file is replaced.
  const path = existing ? realpathSync(to) : resolve(to);
  return { kind: 'file', folder: dirname(path), name: basename(path) };
}
