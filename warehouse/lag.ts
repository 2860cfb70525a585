import type { DynamicTable, LagRecord } from './dynamic-table.js';

/** The table's lag record, carried forward to `now`. */
export function lagRecordAt(table: DynamicTable, now: number): LagRecord {
  const { until, totalMs, lateMs } = table.lagRecord;
  if (table.isSuspended || table.targetLag === 'downstream' || now < until) {
    return { until: now, totalMs, lateMs };
  }
  const lateSince = Math.max(until, table.dataTimestamp + table.targetLag);
  return {
    until: now,
    totalMs: totalMs + (now - until),
    lateMs: lateMs + Math.max(0, now - lateSince),
  };
}

/** From 0 to 1. */
export function timeWithinTargetLag(table: DynamicTable, now: number): number {
  const { totalMs, lateMs } = lagRecordAt(table, now);
  return totalMs === 0 ? 1 : 1 - lateMs / totalMs;
}
