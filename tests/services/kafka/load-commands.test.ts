import { expect, test } from 'vitest';
import { query, start, succeed, wikiflow } from '../../support/cli.js';
import { EVENT_FILES, expectKnownAnswers } from '../../support/known-answers.js';
import { coreProject } from '../../support/project.js';
import { realData } from '../../support/real-data.js';
import { changeAt, replaying, streamServer } from '../../support/stream-server.js';
import { newTopic, privateBroker, sharedBroker } from '../broker.js';
import { PATIENT } from './loading.js';

test.for(EVENT_FILES)('%s gives the known answers through the broker', async (name, context) => {
  const [project, topic] = [coreProject(), newTopic()];
  const options = { env: { ...sharedBroker().env, WIKIFLOW_KAFKA_PARTITIONS: '3' } };
  await succeed(
    project,
    ['ingest', realData(context, name), '--to', 'kafka', '--topic', topic],
    options,
  );
  await succeed(
    project,
    ['load', '--topic', topic, '--table', 'wikichanges', '--until-caught-up'],
    options,
  );
  await succeed(project, ['run']);
  await expectKnownAnswers(context, name, project);
});

test('up goes from the stream through the topic to the models, and stops cleanly', async () => {
  // `up` always uses the topic wikichanges, so it needs a broker to itself.
  const broker = await privateBroker();
  const events = Array.from({ length: 500 }, (_, i) => changeAt(Date.now() + i, i));
  const { url } = await streamServer(
    replaying([...events, { data: '{"cut', time: Date.now() + 500 }]),
  );
  const project = coreProject();
  const env = { ...broker.env, WIKIFLOW_STREAM_URL: url };
  const up = start(project, ['up', '--port', '0', '--vars', '{target_lag: 1 second}'], { env });
  await expect.poll(() => up.output.stderr, PATIENT).toContain('wikichanges_parsed 500 rows');
  await broker.kcat(['-P', '-t', 'wikichanges', '-K|', '-Z'], 'deleted|\n');
  await expect
    .poll(() => up.output.stderr, PATIENT)
    .toContain('501 events stored, 1 rejected, 0 behind');
  up.child.kill('SIGINT');
  expect(await up.exited).toMatchObject({ status: 0 });

  await succeed(project, ['run']);
  const counts = `select count(record_metadata -> 'offset') as raw,
    (select count(*) from wikichanges_parsed) as parsed,
    (select count(*) from wikiflow_rejects) as rejects from wikichanges`;
  expect(await query(project, counts)).toEqual([{ raw: 501, parsed: 500, rejects: 1 }]);
});

test('load names the table after the topic, and needs a broker', async () => {
  const [broker, project, topic] = [sharedBroker(), coreProject(), newTopic('shop.new-orders')];
  const { env } = broker;
  await succeed(project, ['ingest', '-', '--to', 'kafka', '--topic', topic], {
    env,
    input: '{"id":1}',
  });
  await succeed(project, ['load', '--topic', topic, '--until-caught-up'], { env });
  const table = `shop_new_orders_${topic.slice(-8)}`;
  expect(await query(project, `select record_content from ${table}`)).toEqual([
    { record_content: '{"id":1}' },
  ]);
  const unset = await wikiflow(project, ['load']);
  expect(unset).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('WIKIFLOW_KAFKA_BROKERS'),
  });
});
