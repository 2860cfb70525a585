import { type Suite, median, repeat } from './harness.js';
import { Feed, NEW_EVENTS, formatCount, projectWithEvents } from './refresh/events.js';
import { refreshMs } from './refresh/timing.js';

const COMMAND_RUNS = 3;

/** Memory is that of the real commands. */
async function builtWith(stored: number, folder: string) {
  const project = await projectWithEvents(folder, stored);
  const feed = new Feed(stored);
  const build = await project.command('run');
  const commands = await repeat(COMMAND_RUNS, async () => {
    await project.whileOpen((warehouse) => feed.land(warehouse, NEW_EVENTS));
    return project.command('refresh');
  });
  const refreshBytes = Math.max(...commands.map(({ peakBytes }) => peakBytes));
  return { project, feed, buildBytes: build.peakBytes, refreshBytes };
}

const refreshScale: Suite = async ({ quick, scratch }) => {
  const [few, refreshes] = quick ? [10_000, 3] : [1_000_000, 21];
  const many = 10 * few;
  const small = await builtWith(few, scratch());
  const large = await builtWith(many, scratch());
  // The two take turns in one running process, so that a change in the machine's pace hits both.
  const times = await small.project.whileOpen((smallOpen) =>
    large.project.whileOpen((largeOpen) =>
      repeat(refreshes, async () => ({
        small: await refreshMs(smallOpen, small.feed, 1),
        large: await refreshMs(largeOpen, large.feed, 1),
      })),
    ),
  );
  const typical = (size: 'small' | 'large'): number => median(times.map((time) => time[size]));
  const memory = { unit: 'bytes', target: { on: 'ours', atMost: 2e9 } } as const;
  return [
    {
      name: `Refresh ${formatCount(NEW_EVENTS)} new events, ${formatCount(many)} stored`,
      unit: 'ms',
      ours: typical('large'),
      baseline: { name: `${formatCount(few)} stored`, value: typical('small') },
      target: { on: 'ratio', atMost: 3 },
    },
    { name: 'Peak memory while building them', ours: large.buildBytes, ...memory },
    { name: 'Peak memory while refreshing them', ours: large.refreshBytes, ...memory },
  ];
};

export default refreshScale;
