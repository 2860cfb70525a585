import { formatDuration } from '../../common/duration.js';
import type { TableStatus } from '../../runner/refresh/status.js';
import type { Refresh } from '../../warehouse/dynamic-table.js';
import { formatTable } from './table.js';

export function formatStatus(statuses: readonly TableStatus[]): string {
  return formatTable(
    ['model', 'state', 'lag', 'target', 'within target', 'rows', 'refresh'],
    statuses.map((status) => [
      status.model,
      status.state.replace('_', ' '),
      status.lag_seconds === null ? '' : formatDuration(status.lag_seconds * 1000),
      status.target_lag_seconds === null
        ? 'downstream'
        : formatDuration(status.target_lag_seconds * 1000),
      status.time_within_target_lag === null
        ? ''
        : `${Math.floor(status.time_within_target_lag * 1000) / 10}%`,
      status.rows?.toLocaleString('en-US') ?? '',
      status.refresh_mode,
    ]),
  );
}

export function formatRefreshes(refreshes: readonly Refresh[]): string {
  return formatTable(
    ['model', 'started', 'action', 'took', 'reason'],
    refreshes.map(({ model, startedAt, action, durationMs, reason }) => [
      model,
      new Date(startedAt).toISOString(),
      action.replace('_', ' '),
      formatDuration(durationMs),
      reason?.split('\n')[0] ?? '',
    ]),
  );
}
