import type { Relation } from './relation.js';

/** Milliseconds, or `downstream`: as fresh as the tables that read it need. */
export type TargetLag = number | 'downstream';
export type RefreshMode = 'auto' | 'incremental' | 'full';

export interface DynamicTableDefinition {
  readonly model: string;
  readonly relation: Relation;
  readonly sql: string;
  readonly targetLag: TargetLag;
  readonly refreshMode: RefreshMode;
  /** Keys of the dynamic tables that it reads, directly or through views. */
  readonly upstreams: readonly string[];
}

/** Times are epoch milliseconds. */
export interface DynamicTable extends DynamicTableDefinition {
  /** Its `relationKey`. */
  readonly key: string;
  /** The table equals its SELECT over the sources as they stood at this time. */
  readonly dataTimestamp: number;
  readonly rows: number;
  readonly isSuspended: boolean;
  /** Set while its latest refresh is a failed one. */
  readonly failure?: { readonly message: string; readonly at: number; readonly inARow: number };
  /** From data timestamp to commit, for the last few refreshes. */
  readonly recentDurations: readonly number[];
  readonly lagRecord: LagRecord;
}

/** How well the target lag was kept, up to `until`. Time spent suspended does not count. */
export interface LagRecord {
  readonly until: number;
  readonly totalMs: number;
  readonly lateMs: number;
}

export type RefreshAction = 'no_data' | 'incremental' | 'full' | 'failed' | 'skipped';

export interface Refresh {
  readonly key: string;
  readonly model: string;
  readonly action: RefreshAction;
  readonly startedAt: number;
  readonly durationMs: number;
  /** The error, or why the table was skipped or read in full. */
  readonly reason?: string;
}

export interface DynamicTables {
  /**
   * Stores a definition and refreshes the table by it, upstreams included. If that fails, the old
   * definition and the old rows stay.
   */
  defineDynamicTable(
    definition: DynamicTableDefinition,
    options: { readonly rebuild: boolean },
    signal?: AbortSignal,
  ): Promise<Refresh[]>;
  /** Refreshes these tables and their upstreams from one snapshot, and commits them together. */
  refreshDynamicTables(keys: readonly string[], signal?: AbortSignal): Promise<Refresh[]>;
  /** Each comes after its upstreams. */
  listDynamicTables(): Promise<DynamicTable[]>;
  setSuspended(key: string, isSuspended: boolean): Promise<void>;
  /** Newest first. */
  refreshHistory(key: string, limit: number): Promise<Refresh[]>;
}
