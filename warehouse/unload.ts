export const FILE_FORMATS = ['csv', 'tsv', 'ndjson', 'parquet'] as const;
export type FileFormat = (typeof FILE_FORMATS)[number];

/** How rows are laid out in files. */
export interface Layout {
  readonly format: FileFormat;
  readonly gzip: boolean;
  /** In CSV and TSV, leave unchanged the cells that a spreadsheet would run as formulas. */
  readonly exact: boolean;
  /** A date or timestamp column. Each of its days, in UTC, then has files of its own. */
  readonly partitionBy?: string;
}

export interface Unload {
  readonly sql: string;
  readonly layout: Layout;
  /** The absolute path of a folder on this machine, which the caller removes afterwards. */
  readonly folder: string;
}

export interface UnloadedFile {
  readonly path: string;
  /** With `partitionBy`, the name of its folder in Hive's style, such as `dt_date=2025-01-31`. */
  readonly partition?: string;
}

export interface Unloaded {
  readonly rows: number;
  /** Without `partitionBy` there is exactly one, even for no rows. */
  readonly files: readonly UnloadedFile[];
}

export interface Unloading {
  /** Writes the rows of a SELECT to local files, from one snapshot and holding up no refresh. */
  unload(request: Unload, signal?: AbortSignal): Promise<Unloaded>;
}
