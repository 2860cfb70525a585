import kafkajs from 'kafkajs';
import { expect, onTestFinished, test } from 'vitest';
import { requireKafkaSettings } from '../../../common/kafka/settings.js';
import { TEST_USER } from '../../../scripts/broker/configuration.js';
import { kafkaTool } from '../broker.js';
import { PATIENT, loading, numbered } from './loading.js';

const CODECS = ['gzip', 'snappy', 'lz4', 'zstd'];
const createPartitioner = kafkajs.Partitioners.DefaultPartitioner;

// Snappy is tulios/kafkajs#1475. Java frames it, and librdkafka does not.
test.for(CODECS)("loads %s from kcat and from Kafka's own producer", async (codec) => {
  const { broker, topic, send, catchUp, expectNumbers } = await loading();
  await send(numbered(0, 20_000), '-z', codec);
  const flags = ['--bootstrap-server', broker.address, '--topic', topic];
  const input = numbered(20_000, 30_000).join('\n');
  await kafkaTool('ConsoleProducer', [...flags, '--compression-codec', codec], input);
  expect(await catchUp()).toMatchObject({ stored: 30_000, rejected: 0 });
  await expectNumbers(30_000);
});

test.for(['CreateTime', 'LogAppendTime'])(
  "rows have the connector's keys, with %s",
  async (type) => {
    const { broker, topic, warehouse, send, catchUp } = await loading(2, {
      'message.timestamp.type': type,
    });
    const content = '{ "id": 12345678901234567890, "title": "北京" }';
    await send([`a"b|${content}`], '-p1', '-K|', '-H', 'trace=x\x1ey', '-H', 'empty=');
    await send(['{}'], '-p1');
    await catchUp();
    const times = await broker.kcat(['-C', '-t', topic, '-e', '-q', '-f', '%T ']);
    const [first, second] = times.split(' ').map(Number);
    const rows = await warehouse.sql('from raw');
    const common = { topic, partition: 1, SnowflakeConnectorPushTime: expect.any(Number) };
    expect(rows.map((row) => JSON.parse(String(row.record_metadata)))).toEqual([
      { ...common, offset: 0, [type]: first, key: 'a"b', headers: { trace: 'x\x1ey', empty: '' } },
      { ...common, offset: 1, [type]: second },
    ]);
    expect(rows[0]?.record_content).toBe(content);
  },
);

test('a tombstone is a row with no content, and a poison message is rejected once', async () => {
  const { broker, topic, warehouse, catchUp } = await loading();
  const producer = broker.kafka.producer({ createPartitioner });
  await producer.connect();
  const values = [null, '{"a":', '[1]', '', Buffer.of(0xff, 0), '\ufeff{"a":"\\ud83d"}'];
  const messages = values.map((value, i) => ({
    key: Buffer.of(0xff, i),
    value,
    timestamp: `${i}`,
  }));
  await producer.send({ topic, messages }).finally(() => producer.disconnect());
  expect(await catchUp()).toMatchObject({ stored: 2, rejected: 4 });
  expect(await catchUp()).toMatchObject({ stored: 0, rejected: 0 });

  expect(
    await warehouse.sql(`select record_metadata ->> 'key' as key, record_content from raw`),
  ).toEqual([
    { key: '/wA=', record_content: null },
    { key: '/wU=', record_content: '{"a":"\\ufffd"}' },
  ]);
  const rejects = await warehouse.sql('select position, reason, content from wikiflow_rejects');
  expect(rejects.map(Object.values)).toEqual([
    ['partition 0, offset 1', 'not valid JSON: the record is cut short', '{"a":'],
    ['partition 0, offset 2', 'not a JSON object', '[1]'],
    ['partition 0, offset 3', 'the message is empty', ''],
    ['partition 0, offset 4', expect.stringContaining('Base64'), '/wA='],
  ]);
});

test('only committed transactions are loaded, and a tail of markers ends the load', async () => {
  const { broker, topic, catchUp, numbers } = await loading();
  const begin = async (name: string, ...ns: number[]) => {
    const transactionalId = `${topic}-${name}`;
    const retry = { retries: 30 };
    const producer = broker.kafka.producer({
      createPartitioner,
      transactionalId,
      idempotent: true,
      retry,
    });
    await producer.connect();
    onTestFinished(() => producer.disconnect());
    const transaction = await producer.transaction();
    // This key is also that of an abort marker, and kafkajs's consumer takes it for one.
    const messages = ns.map((n) => ({ key: Buffer.alloc(4), value: `{"n":${n}}` }));
    await transaction.send({ topic, messages });
    return transaction;
  };
  const loaded = async () => (await catchUp()).partitions[0];

  const [long, kept, short] = [
    await begin('a', -1, -2),
    await begin('b', 0, 1),
    await begin('c', -3),
  ];
  await short.abort();
  await kept.commit();
  expect(await catchUp(), 'an open transaction holds back the rest').toMatchObject({ stored: 0 });
  await long.abort();
  await expect.poll(loaded, PATIENT).toEqual({ partition: 0, offset: 8n, lag: 0 });
  await (await begin('a', 2)).commit();
  await (await begin('b', -4)).abort();
  await expect.poll(loaded, PATIENT).toEqual({ partition: 0, offset: 12n, lag: 0 });
  expect(await numbers()).toEqual([0, 1, 2]);
});

test('it logs in with SCRAM over TLS, and stops on a wrong password', async () => {
  const { broker, send, catchUp } = await loading();
  await send(numbered(0, 3));
  const settings = (password: string) =>
    requireKafkaSettings({
      WIKIFLOW_KAFKA_BROKERS: broker.secure?.saslAddress,
      WIKIFLOW_KAFKA_TLS_CA: broker.secure?.ca,
      WIKIFLOW_KAFKA_SASL: 'scram-sha-512',
      WIKIFLOW_KAFKA_USERNAME: TEST_USER.username,
      WIKIFLOW_KAFKA_PASSWORD: password,
    });
  await expect(catchUp({ settings: settings('wrong') })).rejects.toThrow('WIKIFLOW_KAFKA_PASSWORD');
  expect(await catchUp({ settings: settings(TEST_USER.password) })).toMatchObject({ stored: 3 });
});
