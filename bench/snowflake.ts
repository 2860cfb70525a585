import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { startSnowflake } from '../tests/support/snowflake/server.js';
import { LIMITS } from '../tests/support/snowflake/streaming/channel.js';
import { type Measure, type Suite, simulatedEvents, wikiflow } from './harness.js';
import { bareConsumer, withBroker } from './topic/broker.js';

/** Snowflake documents five seconds as the least time from an append to its commit. */
const COMMIT_MS = 5000;
const [ONE_CHANNEL, SEVERAL] = [1, 3];

const snowflake: Suite = ({ quick, scratch }) =>
  withBroker(scratch(), async (address) => {
    const count = quick ? 20_000 : 300_000;
    const events = await simulatedEvents(count);
    const measures: Measure[] = [];
    for (const partitions of [ONE_CHANNEL, SEVERAL]) {
      const topic = `events_${partitions}`;
      const env = { WIKIFLOW_KAFKA_BROKERS: address, WIKIFLOW_KAFKA_PARTITIONS: `${partitions}` };
      await wikiflow(['ingest', events, '--to', 'kafka', '--topic', topic], {
        cwd: scratch(),
        env,
      });
      const bare = await bareConsumer(address, topic, count);
      const { rate, bytes, peakBytes } = await load(topic, count, scratch(), env);

      const ceilings = [
        { name: 'the channel limit', value: (partitions * LIMITS.bytesPerSecond) / 1e6 },
        { name: 'kafkajs, discarding them', value: bytes / 1000 / bare.ms },
      ];
      const channels = partitions === 1 ? 'one channel' : `${partitions} channels`;
      measures.push(
        {
          name: `Append ${count.toLocaleString('en-US')} messages on ${channels}`,
          ...{ unit: 'MB/s', ours: rate },
          baseline: ceilings.toSorted((a, b) => a.value - b.value)[0],
          target: { on: 'ratio', atLeast: 0.9 },
        },
        {
          name: `Peak memory, on ${channels}`,
          ...{ unit: 'bytes', ours: peakBytes, target: { on: 'ours', atMost: 500e6 } },
        },
      );
    }
    return measures;
  });

/** The rate is the server's view of it, in uncompressed MB from the first append to the last. */
async function load(topic: string, count: number, cwd: string, env: Record<string, string>) {
  const server = await startSnowflake();
  try {
    const { settings, channels, violations } = server.streaming;
    Object.assign(settings, { commitDelayMs: COMMIT_MS, onlyCounts: true });
    writeFileSync(join(cwd, 'dbt_project.yml'), 'name: bench\nprofile: bench\n');
    writeFileSync(join(cwd, 'profiles.yml'), server.profile('bench'));
    const { peakBytes } = await wikiflow(['load', '--topic', topic, '--until-caught-up'], {
      cwd,
      env,
    });

    const appends = channels()
      .flatMap((channel) => channel.appends)
      .sort((a, b) => a.at - b.at);
    const total = (key: 'rows' | 'bytes') => appends.reduce((sum, append) => sum + append[key], 0);
    if (total('rows') !== count) throw new Error(`${total('rows')} of ${count} rows were sent`);
    if (violations.length > 0) throw new Error(`the loader broke a limit: ${violations[0]}`);
    const [first, last] = [appends[0], appends[appends.length - 1]];
    const rate = (total('bytes') - last.bytes) / 1000 / (last.at - first.at);
    return { rate, bytes: total('bytes'), peakBytes };
  } finally {
    await server.close();
  }
}

export default snowflake;
