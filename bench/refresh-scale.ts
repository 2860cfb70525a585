import { type Suite, repeat } from './harness.js';
import { Feed, NEW_EVENTS, formatCount, projectWithEvents } from './refresh/events.js';
import { refreshMs } from './refresh/timing.js';

const COMMAND_RUNS = 3;

/** Memory is that of the real commands; time is that of a process that is already running. */
async function measureAt(stored: number, folder: string, refreshes: number) {
  const project = await projectWithEvents(folder, stored);
  const feed = new Feed(stored);
  const build = await project.command('run');
  const commands = await repeat(COMMAND_RUNS, async () => {
    await project.whileOpen((warehouse) => feed.land(warehouse, NEW_EVENTS));
    return project.command('refresh');
  });
  return {
    ms: await project.whileOpen((warehouse) => refreshMs(warehouse, feed, refreshes)),
    buildBytes: build.peakBytes,
    refreshBytes: Math.max(...commands.map(({ peakBytes }) => peakBytes)),
  };
}

const refreshScale: Suite = async ({ quick, scratch }) => {
  const [few, refreshes] = quick ? [10_000, 3] : [1_000_000, 21];
  const many = 10 * few;
  const small = await measureAt(few, scratch(), refreshes);
  const large = await measureAt(many, scratch(), refreshes);
  const memory = { unit: 'bytes', target: { on: 'ours', atMost: 2e9 } } as const;
  return [
    {
      name: `Refresh ${formatCount(NEW_EVENTS)} new events, ${formatCount(many)} stored`,
      unit: 'ms',
      ours: large.ms,
      baseline: { name: `${formatCount(few)} stored`, value: small.ms },
      target: { on: 'ratio', atMost: 3 },
    },
    { name: 'Peak memory while building them', ours: large.buildBytes, ...memory },
    { name: 'Peak memory while refreshing them', ours: large.refreshBytes, ...memory },
  ];
};

export default refreshScale;
