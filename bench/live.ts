import { setTimeout as sleep } from 'node:timers/promises';
import { SECOND } from '../common/duration.js';
import { type Measure, type Suite, median } from './harness.js';
import { listen, openDashboards } from './live/dashboards.js';
import { type Up, shippedProject, until } from './live/running-up.js';
import { CORE_MODELS } from './refresh/core-project.js';

const LIVE_RATE = 40;
const FAST_RATE = 1000;
const DASHBOARDS = 200;

interface Timing {
  readonly warmUpSeconds: number;
  readonly seconds: number;
}

/** What `up` costs at the real stream's rate: unwatched, with one dashboard and with many. */
async function cost(up: Up, { warmUpSeconds, seconds }: Timing): Promise<Measure[]> {
  async function percentOfCore(): Promise<number> {
    await sleep(warmUpSeconds * SECOND);
    const [before, began] = [await up.metric('process_cpu_seconds_total'), performance.now()];
    await sleep(seconds * SECOND);
    const used = (await up.metric('process_cpu_seconds_total')) - before;
    return (100 * used * SECOND) / (performance.now() - began);
  }
  void up.stream.flow(Infinity);
  const alone = await percentOfCore();
  const peakAlone = up.peakBytes();
  const first = await openDashboards(up.url, 1);
  const one = await percentOfCore();
  const others = await openDashboards(up.url, DASHBOARDS - 1);
  const many = await percentOfCore();
  for (const dashboards of [first, others]) dashboards.check();

  const unit = '% of a core';
  return [
    { name: `CPU at ${LIVE_RATE} events/s`, unit, ours: alone, target: { on: 'ours', atMost: 25 } },
    {
      name: `peak memory at ${LIVE_RATE} events/s`,
      unit: 'bytes',
      ours: peakAlone,
      target: { on: 'ours', atMost: 600e6 },
    },
    {
      name: `CPU with ${DASHBOARDS} dashboards open`,
      unit,
      ours: many,
      baseline: { name: 'one dashboard', value: one },
      target: { on: 'ratio', atMost: 2 },
    },
    { name: `peak memory with ${DASHBOARDS} dashboards open`, unit: 'bytes', ours: up.peakBytes() },
  ];
}

/**
 * Events are stored in order, so the total of `wikichanges_bot_edits` says which are visible. The
 * other core models commit with it, as their data timestamps confirm.
 */
async function latency(
  { url, stream }: Up,
  { warmUpSeconds, seconds }: Timing,
): Promise<Measure[]> {
  const totals: { at: number; total: number }[] = [];
  let wereApart = false;
  await listen(url, ['wikichanges_bot_edits?select=bot_edits,human_edits&limit=10000'], {
    rows({ rows }) {
      const total = rows.reduce(
        (sum, row) => sum + Number(row.bot_edits) + Number(row.human_edits),
        0,
      );
      totals.push({ at: Date.now(), total });
    },
    status({ models }) {
      const core = models.filter(({ model }) => model in CORE_MODELS);
      const isApart = new Set(core.map((model) => model.data_timestamp)).size > 1;
      wereApart ||= isApart && totals.length > 2;
    },
  });
  await until('the first total has come', () => totals.length > 0);
  const before = totals[0]?.total ?? NaN;
  await stream.flow(warmUpSeconds + seconds);
  // Working out the send times takes a while, and must not delay the last totals.
  await sleep(3 * SECOND);
  const sentAt = stream.countedTimes();
  await until('every event is counted', () => totals.at(-1)?.total === before + sentAt.length);
  if (wereApart) throw new Error('the core models did not refresh together.');

  const delays = sentAt
    .map((at, index) => (totals.find(({ total }) => total > before + index)?.at ?? NaN) - at)
    .slice(warmUpSeconds * FAST_RATE)
    .sort((a, b) => a - b);
  const name = `from stream to API at ${FAST_RATE.toLocaleString('en-US')} events/s`;
  const slow = delays[Math.ceil(0.99 * delays.length) - 1] ?? NaN;
  return [
    { name: `${name}, median`, unit: 'ms', ours: median(delays) },
    {
      name: `${name}, 99th percentile`,
      unit: 'ms',
      ours: slow,
      target: { on: 'ours', atMost: 1500 },
    },
  ];
}

const live: Suite = async ({ quick, scratch }) => {
  const timing = quick ? { warmUpSeconds: 2, seconds: 5 } : { warmUpSeconds: 10, seconds: 60 };
  const { whileUp } = await shippedProject(scratch(), quick ? 10_000 : 1_000_000);
  const costs = await whileUp(LIVE_RATE, (up) => cost(up, timing));
  return [...(await whileUp(FAST_RATE, (up) => latency(up, timing))), ...costs];
};

export default live;
