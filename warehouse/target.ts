/** One output of a dbt profile: where models are built. */
export type Target = DuckDbTarget;

export interface DuckDbTarget {
  readonly type: 'duckdb';
  readonly name: string;
  /** An absolute path, or `:memory:`. */
  readonly path: string;
  /** The catalog's name, which is the file's name without its ending, as in dbt-duckdb. */
  readonly database: string;
  readonly schema: string;
  readonly threads: number;
  /** DuckDB settings, such as `memory_limit`. */
  readonly settings: Readonly<Record<string, string>>;
}
