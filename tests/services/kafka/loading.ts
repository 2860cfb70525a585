import { expect, onTestFinished } from 'vitest';
import { ensureTopic } from '../../../common/kafka/topics.js';
import { createLogger } from '../../../common/log.js';
import { loadTopic } from '../../../ingest/kafka/load/load-topic.js';
import type { LoadOptions } from '../../../ingest/kafka/load/options.js';
import type { LoadProgress } from '../../../ingest/kafka/load/progress.js';
import { testWarehouse } from '../../support/warehouse.js';
import { newTopic, sharedBroker } from '../broker.js';

export const PATIENT = { timeout: 60_000 };

export const numbered = (from: number, to: number) =>
  Array.from({ length: to - from }, (_, i) => `{"n":${from + i}}`);

/** A new topic, an empty warehouse, and ways to load the one into the table `raw` of the other. */
export async function loading(partitions = 1, config: Record<string, string> = {}) {
  const broker = sharedBroker();
  const [topic, warehouse] = [newTopic(), await testWarehouse()];
  const create = () => ensureTopic(broker.kafka, topic, { partitions, config });
  await create();

  const start = (more: Partial<LoadOptions> = {}) => {
    const stopping = new AbortController();
    const seen: { log: string; progress?: LoadProgress } = { log: '' };
    const write = (line: unknown) => Boolean((seen.log += String(line)));
    const done = loadTopic({
      ...{ settings: broker.settings, topic, group: topic, destination: 'here' },
      landing: warehouse,
      table: { schema: 'main', name: 'raw' },
      log: createLogger({ write }, { level: 'debug', format: 'text' }),
      signal: stopping.signal,
      onProgress: (progress) => (seen.progress = progress),
      ...more,
    });
    const stop = () => (stopping.abort(), done);
    done.catch(() => {});
    onTestFinished(() =>
      stop()
        .then(Boolean, Boolean)
        .then(() => {}),
    );
    const reading = () => seen.progress?.partitions.map(({ partition }) => partition).sort();
    return { done, stop, seen, reading };
  };

  const numbers = async (table = 'raw') => {
    const rows = await warehouse.sql(
      `select (record_content ->> 'n')::int as n from ${table} order by n`,
    );
    return rows.map(({ n }) => n);
  };

  return {
    ...{ broker, topic, warehouse, start, numbers },
    catchUp: (more: Partial<LoadOptions> = {}) => start({ untilCaughtUp: true, ...more }).done,
    send: (lines: string[], ...flags: string[]) =>
      broker.kcat(['-P', '-t', topic, ...flags], `${lines.join('\n')}\n`),
    expectNumbers: (count: number, table = 'raw') =>
      expect.poll(() => numbers(table), PATIENT).toEqual([...Array(count).keys()]),
    async recreate() {
      await broker.admin((admin) => admin.deleteTopics({ topics: [topic] }));
      await expect
        .poll(() => broker.admin((admin) => admin.listTopics()), PATIENT)
        .not.toContain(topic);
      await create();
    },
  };
}
