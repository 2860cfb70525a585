import { createRequire } from 'node:module';

interface RequestQueue {
  readonly pending: readonly unknown[];
  scheduleCheckPendingRequests(this: RequestQueue): void;
}

const { prototype: queue } = createRequire(import.meta.url)(
  'kafkajs/src/network/requestQueue/index.js',
) as { prototype: RequestQueue };
const schedule = queue.scheduleCheckPendingRequests;

/**
 * kafkajs checks each connection's queue about a thousand times a second, even when it is empty:
 * https://github.com/tulios/kafkajs/issues/1704. Queueing a request schedules a check anyway.
 * This reaches into the library, which is why its version is pinned.
 */
export function stopIdleTimer(): void {
  queue.scheduleCheckPendingRequests = function () {
    if (this.pending.length > 0) schedule.call(this);
  };
}
