import { statSync } from 'node:fs';
import { type Suite, repeat } from './harness.js';
import type { CoreProject } from './refresh/core-project.js';
import { Feed, formatCount, projectWithEvents } from './refresh/events.js';
import { buildModels, refreshModels, refreshMs } from './refresh/timing.js';

/** About three seconds of the live stream. */
const SMALL_BATCH = 100;

async function measure(project: CoreProject, stored: number, refreshes: number) {
  return {
    bytes: statSync(project.target.path).size,
    ms: await project.whileOpen((warehouse) => refreshMs(warehouse, new Feed(stored), refreshes)),
  };
}

const refreshAging: Suite = async ({ quick, scratch }) => {
  const [age, refreshes] = quick ? [49, 3] : [5000, 21];
  const stored = (1 + age) * SMALL_BATCH;

  const aged = await projectWithEvents(scratch(), SMALL_BATCH);
  await aged.whileOpen(async (warehouse) => {
    const feed = new Feed(SMALL_BATCH);
    await buildModels(aged, warehouse);
    await repeat(age, async () => {
      await feed.land(warehouse, SMALL_BATCH);
      await refreshModels(warehouse);
    });
  });
  const fresh = await projectWithEvents(scratch(), stored);
  await fresh.whileOpen((warehouse) => buildModels(fresh, warehouse));

  const old = await measure(aged, stored, refreshes);
  const young = await measure(fresh, stored, refreshes);
  const after = `after ${formatCount(age)} refreshes of ${SMALL_BATCH} events`;
  const target = { on: 'ratio', atMost: 1.5 } as const;
  return [
    {
      name: `Refresh ${after}`,
      unit: 'ms',
      ours: old.ms,
      baseline: { name: 'a fresh build', value: young.ms },
      target,
    },
    {
      name: `File size ${after}`,
      unit: 'bytes',
      ours: old.bytes,
      baseline: { name: 'a fresh build', value: young.bytes },
      target,
    },
  ];
};

export default refreshAging;
