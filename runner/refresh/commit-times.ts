import type { DynamicTable, Refresh } from '../../warehouse/dynamic-table.js';

interface Timing {
  durations: readonly number[];
  /** Lateness that the stored record lacks. */
  lateMs: number;
  /** The latest refresh, until its table is next seen. */
  unseen?: { readonly before: DynamicTable; readonly committedAt: number };
}

/**
 * A refresh stores its own duration and lag record, so they end before its commit does. Readers
 * see the old rows until then, and against a lag of a second that counts. This adds it.
 */
export class CommitTimes {
  readonly #timings = new Map<string, Timing>();

  note(tables: readonly DynamicTable[], refreshes: readonly Refresh[], committedAt: number): void {
    for (const { key, action } of refreshes) {
      const before = tables.find((table) => table.key === key);
      if (before === undefined || action === 'failed' || action === 'skipped') continue;
      const lateMs = this.#timings.get(key)?.lateMs ?? 0;
      this.#timings.set(key, {
        durations: before.recentDurations,
        lateMs,
        unseen: { before, committedAt },
      });
    }
  }

  correct(table: DynamicTable): DynamicTable {
    const timing = this.#timings.get(table.key);
    if (timing === undefined) return table;
    const { dataTimestamp, recentDurations, lagRecord } = table;
    if (timing.unseen) {
      const { before, committedAt } = timing.unseen;
      timing.unseen = undefined;
      timing.durations = [...timing.durations, committedAt - dataTimestamp].slice(
        -recentDurations.length,
      );
      const lateInCommit = ({ targetLag, dataTimestamp: at }: DynamicTable): number =>
        targetLag === 'downstream'
          ? 0
          : Math.max(0, committedAt - Math.max(lagRecord.until, at + targetLag));
      timing.lateMs += Math.max(0, lateInCommit(before) - lateInCommit(table));
    }
    const lateMs = Math.min(lagRecord.totalMs, lagRecord.lateMs + timing.lateMs);
    return { ...table, recentDurations: timing.durations, lagRecord: { ...lagRecord, lateMs } };
  }
}
