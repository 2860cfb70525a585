import { setTimeout as sleep } from 'node:timers/promises';
import { SECOND } from '../common/duration.js';
import { type Suite, median } from './harness.js';
import { openDashboards } from './live/dashboards.js';
import { shippedProject, until } from './live/running-up.js';

const RATE = 1000;
/** The run is cut into this many parts. By the third, caches have filled. */
const PARTS = 6;
const SAMPLES_PER_PART = 30;

/** Half an hour of `up` with a dashboard open. It runs only when it is named. */
const soak: Suite = async ({ quick, scratch }) => {
  const seconds = quick ? 12 : 1800;
  const { whileUp, command } = await shippedProject(scratch(), quick ? 10_000 : 1_000_000);
  const samples: number[] = [];
  const { sent, stored, peakBytes } = await whileUp(RATE, async (up) => {
    const dashboard = await openDashboards(up.url, 1);
    let isFlowing = true;
    const flowing = up.stream.flow(seconds).finally(() => (isFlowing = false));
    while (isFlowing) {
      await sleep((seconds * SECOND) / (PARTS * SAMPLES_PER_PART));
      samples.push(await up.metric('process_resident_memory_bytes'));
    }
    const sent = await flowing;
    await until(
      'every event is stored',
      async () => (await up.metric('events_stored_total')) >= sent,
    );
    dashboard.check();
    return { sent, stored: await up.metric('events_stored_total'), peakBytes: up.peakBytes() };
  });

  // It exits 1 on a difference, and that fails the suite.
  const verdicts: { verdict: string }[] = JSON.parse((await command('verify', '--json')).stdout);
  const part = (n: number): number =>
    median(samples.slice(((n - 1) * samples.length) / PARTS, (n * samples.length) / PARTS));
  return [
    {
      name: 'memory in the last sixth of the run',
      unit: 'bytes',
      ours: part(PARTS),
      baseline: { name: 'in the third sixth', value: part(3) },
      target: { on: 'ratio', atMost: 1.1 },
    },
    { name: 'peak memory', unit: 'bytes', ours: peakBytes },
    { name: 'stored', unit: 'events', ours: stored, baseline: { name: 'sent', value: sent } },
    {
      name: 'equal to their SELECT afterwards',
      unit: 'tables',
      ours: verdicts.filter(({ verdict }) => verdict === 'equal').length,
      baseline: { name: 'dynamic tables', value: verdicts.length },
      target: { on: 'ratio', atLeast: 1 },
    },
  ];
};

export default soak;
