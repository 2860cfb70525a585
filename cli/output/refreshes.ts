import type { Refresh } from '../../warehouse/dynamic-table.js';

/** As a JSON array on one line, or as a table. */
export async function describeRefreshes(
  refreshes: readonly Refresh[],
  asJson = false,
): Promise<string> {
  if (!asJson) return (await import('./freshness.js')).formatRefreshes(refreshes);
  return JSON.stringify(
    refreshes.map(({ model, action, startedAt, durationMs, reason }) => ({
      model,
      action,
      duration_ms: Math.round(durationMs * 10) / 10,
      started_at: new Date(startedAt).toISOString(),
      reason: reason ?? null,
    })),
  );
}
