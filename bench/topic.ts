import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { packageRoot } from '../common/package.js';
import { type Measure, type Suite, medianRun, simulatedEvents, wikiflow } from './harness.js';
import { bareConsumer, withBroker } from './topic/broker.js';

const TOPIC = 'wikichanges';

const topic: Suite = async ({ quick, scratch }) => {
  const [count, runs] = quick ? [20_000, 1] : [2_000_000, 3];
  return withBroker(scratch(), (address) => measure(address, count, runs, scratch));
};

async function measure(
  address: string,
  count: number,
  runs: number,
  scratch: () => string,
): Promise<Measure[]> {
  const inFolder = (folder: string) => ({
    cwd: packageRoot(),
    env: {
      WIKIFLOW_KAFKA_BROKERS: address,
      WIKIFLOW_KAFKA_PARTITIONS: '3',
      WIKIFLOW_DATABASE: join(folder, 'bench.duckdb'),
    },
  });
  await wikiflow(['ingest', await simulatedEvents(count), '--to', 'kafka'], inFolder(scratch()));

  const bare = await medianRun(runs, () => bareConsumer(address, TOPIC, count));
  const ours = await medianRun(runs, async () => {
    const folder = scratch();
    const load = await wikiflow(['load', '--until-caught-up'], inFolder(folder));
    const sql = `select count(*) as n from ${TOPIC}`;
    const { stdout } = await wikiflow(['query', sql, '--format', 'json'], inFolder(folder));
    const [{ n }] = JSON.parse(stdout) as [{ n: number }];
    if (n !== count) throw new Error(`${n} of ${count} messages were loaded`);
    rmSync(folder, { recursive: true });
    return load;
  });

  const name = 'kafkajs, discarding them';
  return [
    {
      name: `Load a backlog of ${count.toLocaleString('en-US')} messages`,
      unit: 'messages/s',
      ours: (1000 * count) / ours.ms,
      baseline: { name, value: (1000 * count) / bare.ms },
      target: { on: 'ratio', atLeast: 0.5 },
    },
    {
      name: 'Peak memory while loading them',
      unit: 'bytes',
      ours: ours.peakBytes,
      baseline: { name, value: bare.peakBytes },
      target: { on: 'ours', atMost: 1e9 },
    },
  ];
}

export default topic;
