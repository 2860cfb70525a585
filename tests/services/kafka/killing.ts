import { setTimeout as sleep } from 'node:timers/promises';
import { expect } from 'vitest';
import { Random } from '../../../ingest/simulator/random.js';
import type { start } from '../../support/cli.js';
import type { sharedBroker } from '../broker.js';

export const WATCHFUL = { timeout: 120_000, interval: 10 };

/** Waits for a sign that a process is at work, and kills it at some point within `spreadMs`. */
export function killer(spreadMs: number) {
  const random = new Random(1);
  return async (run: ReturnType<typeof start>, hasWorked: () => unknown) => {
    await expect
      .poll(async () => run.child.exitCode !== null || hasWorked(), WATCHFUL)
      .toBeTruthy();
    await sleep(random.below(spreadMs));
    run.child.kill('SIGKILL');
    expect((await run.exited).status, run.output.stderr).toBeNull();
  };
}

export async function partitionEnds(broker: ReturnType<typeof sharedBroker>, topic: string) {
  const offsets = await broker.admin((admin) => admin.fetchTopicOffsets(topic));
  return offsets.toSorted((a, b) => a.partition - b.partition).map(({ high }) => Number(high));
}
