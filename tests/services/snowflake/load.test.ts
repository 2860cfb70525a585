import { setTimeout as sleep } from 'node:timers/promises';
import { expect, onTestFinished, test } from 'vitest';
import { ensureTopic } from '../../../common/kafka/topics.js';
import { start, succeed } from '../../support/cli.js';
import { smallProject } from '../../support/project.js';
import { startSnowflake } from '../../support/snowflake/server.js';
import {
  INVALID_STATUSES,
  PASSING_FAULTS,
  REOPEN_FAULTS,
} from '../../support/snowflake/streaming/faults.js';
import { NEVER, RAW, account, upTo } from '../../warehouse/snowflake/streaming/account.js';
import { newTopic, sharedBroker } from '../broker.js';
import { killer, partitionEnds } from '../kafka/killing.js';
import { PATIENT, loading, numbered } from '../kafka/loading.js';

const [PARTITIONS, KILLS] = [3, 20];

test(`${KILLS} kills and each documented fault leave every message stored once`, async () => {
  const [broker, topic, server] = [sharedBroker(), newTopic(), await startSnowflake()];
  onTestFinished(() => server.close());
  const { streaming } = server;
  streaming.settings.commitDelayMs = 400;
  await ensureTopic(broker.kafka, topic, { partitions: PARTITIONS });
  const project = smallProject({ 'profiles.yml': server.profile('shop') });
  const load = ['load', '--topic', topic, '--table', 'raw'];
  const options = { env: broker.env };

  const producer = broker.kafka.producer();
  await producer.connect();
  onTestFinished(() => producer.disconnect());
  let [sent, isProducing] = [0, true];
  const producing = (async () => {
    for (; isProducing; await sleep(100)) {
      const values = numbered(sent, (sent += 60));
      const messages = values.map((value, i) => ({ value, partition: i % PARTITIONS }));
      await producer.send({ topic, messages: [...messages, { value: 'cut', partition: 0 }] });
    }
  })();
  onTestFinished(() => ((isProducing = false), producing));

  const faults = [
    ...Object.values(PASSING_FAULTS).map((fault) => () => {
      streaming.fail('append', fault);
      streaming.fail('status', fault);
    }),
    ...Object.values(REOPEN_FAULTS).map((fault) => () => streaming.fail('append', fault)),
    ...INVALID_STATUSES.map(
      (code, i) => () => streaming.channels()[i % PARTITIONS].invalidate(code),
    ),
    () => streaming.tokens.revokeAll(),
  ];
  const killAtWork = killer(700);
  const appendsBeyond = (more: number) => {
    const goal = streaming.calls.append + more;
    return () => streaming.calls.append >= goal;
  };
  let [interrupted, output] = [0, ''];
  for (let kills = 0; kills < KILLS;) {
    // The last rounds have two loaders at once.
    const loaders = upTo(faults.length > 0 ? 1 : 2).map(() =>
      start(project, [...load, '-v'], options),
    );
    const isWorking = appendsBeyond(PARTITIONS);
    await expect.poll(() => loaders[0].child.exitCode !== null || isWorking(), PATIENT).toBe(true);
    for (const fault of faults.splice(0, kills === 0 ? 2 : 1)) fault();
    const hasGoneOn = appendsBeyond(2 * PARTITIONS);
    await Promise.all(loaders.map((loader) => killAtWork(loader, hasGoneOn)));
    interrupted += Number(streaming.channels().some(({ uncommitted }) => uncommitted.length > 0));
    output += loaders.map((loader) => loader.output.stderr).join('');
    kills += loaders.length;
  }
  isProducing = false;
  await producing;
  await succeed(project, [...load, '--until-caught-up'], options);

  const numbers = async (sql: string) => (await server.run(sql)).rowset.flat().map(Number);
  const ends = await partitionEnds(broker, topic);
  const rejects = ends.reduce((sum, end) => sum + end) - sent;
  expect(
    await numbers(`select count(*), count(distinct record_content::varchar) from raw`),
  ).toEqual([sent, sent]);
  expect(await numbers('select count(*), count(distinct position) from wikiflow_rejects')).toEqual([
    rejects,
    rejects,
  ]);
  expect(interrupted, 'kills that left rows uncommitted').toBeGreaterThan(KILLS / 4);
  expect(streaming.violations).toEqual([]);
  for (const secret of streaming.tokens.seen) expect(output).not.toContain(secret);
});

test('the group hears of an offset only once Snowflake has committed it', async () => {
  const { broker, topic, send, start: load } = await loading();
  const { landing, routes, held } = await account();
  const mirrored = async () => {
    const asked = { groupId: topic, topics: [topic] };
    const [{ partitions }] = await broker.admin((admin) => admin.fetchOffsets(asked));
    return partitions[0].offset;
  };
  const { seen } = load({ landing, table: RAW });
  await expect.poll(mirrored, PATIENT).toBe('0');
  routes.settings.commitDelayMs = NEVER;
  await send(numbered(0, 1));
  await held(1);
  await sleep(1500);
  expect([await mirrored(), seen.progress?.stored]).toEqual(['0', 0]);
  routes.settings.commitDelayMs = 0;
  await routes.channels()[0].commit();
  await expect.poll(mirrored, PATIENT).toBe('1');
});

// snowflakedb/snowflake-kafka-connector#690
test.each([2, 9])('a recreated topic of %i messages inherits no offset', async (count) => {
  const { send, catchUp, recreate } = await loading();
  const { landing, numbers } = await account();
  await send(numbered(0, 5));
  await catchUp({ landing, table: RAW });
  await recreate();
  await send(numbered(5, 5 + count));
  await expect(catchUp({ landing, table: RAW })).rejects.toThrow(/recreated.*--accept-gap/s);
  await catchUp({ landing, table: RAW, acceptGap: true });
  expect(numbers()).toEqual(upTo(5 + count));
});
