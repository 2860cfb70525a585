import { readFileSync } from 'node:fs';
import kafkajs from 'kafkajs';
import { expect, onTestFinished, test, vi } from 'vitest';
import type { Environment } from '../../../common/environment.js';
import { UsageError } from '../../../common/errors.js';
import { Sender, StoppedWhileDown } from '../../../common/kafka/sender.js';
import { requireKafkaSettings } from '../../../common/kafka/settings.js';
import { ensureTopic } from '../../../common/kafka/topics.js';
import { silentLogger } from '../../../common/log.js';
import { TEST_USER } from '../../../scripts/broker/configuration.js';
import { wikiflow } from '../../support/cli.js';
import { tempFolder } from '../../support/folders.js';
import { newTopic, sharedBroker } from '../broker.js';

const broker = sharedBroker();
const { saslAddress, mutualAddress, ca, clientCert, clientKey } = broker.secure!;
const MECHANISMS = ['PLAIN', 'SCRAM-SHA-256', 'SCRAM-SHA-512'];

/** Variables, named without their WIKIFLOW_KAFKA_. */
const variables = (given: Environment) =>
  Object.fromEntries(Object.entries(given).map(([name, text]) => [`WIKIFLOW_KAFKA_${name}`, text]));

const login = {
  BROKERS: saslAddress,
  TLS_CA: ca,
  SASL: 'scram-sha-512',
  USERNAME: TEST_USER.username,
  PASSWORD: TEST_USER.password,
};
const mutual = { BROKERS: mutualAddress, TLS_CA: ca, TLS_CERT: clientCert, TLS_KEY: clientKey };

/** Sends one message, and gives up as soon as the sender says that it is waiting. */
function send(given: Environment, topic = newTopic()) {
  const stop = new AbortController();
  const log = { ...silentLogger, warn: () => stop.abort() };
  const sender = new Sender(requireKafkaSettings(variables(given)), log);
  onTestFinished(() => sender.close());
  return sender.send(topic, [{ key: 'k', value: 'v' }], stop.signal);
}

test.each([
  ...MECHANISMS.map((SASL) => [`${SASL} over TLS`, { ...login, SASL }] as const),
  ['a client certificate', mutual],
  ['PEM text in place of a file', { ...mutual, TLS_KEY: readFileSync(clientKey, 'utf8') }],
])('a message is sent with %s', async (_, given) => {
  const topic = newTopic();
  await send(given, topic);
  expect(await broker.read(topic)).toMatchObject([{ key: 'k', payload: 'v' }]);
});

test.each([
  ...MECHANISMS.map(
    (SASL) => [`a wrong ${SASL} password`, { ...login, SASL, PASSWORD: 'x' }, '_PASSWORD'] as const,
  ),
  ['the wrong authority', { ...login, TLS_CA: clientCert }, 'WIKIFLOW_KAFKA_TLS_CA'],
  ['no authority', { ...login, TLS_CA: '', TLS: 'true' }, 'WIKIFLOW_KAFKA_TLS_CA'],
  [
    'a name that is not on the certificate',
    { ...login, BROKERS: saslAddress.replace('127.0.0.1', 'localhost') },
    "on the broker's certificate",
  ],
  ['no client certificate', { BROKERS: mutualAddress, TLS_CA: ca }, 'WIKIFLOW_KAFKA_TLS_CERT'],
  ['a login where none is taken', { ...login, BROKERS: broker.address, TLS: 'false' }, 'unset'],
])('%s stops it, with the fix', async (_, given, fix) => {
  const error = await send(given).catch((failure) => failure);
  expect(error.message).toContain(fix);
  expect(error).toBeInstanceOf(UsageError);
});

test.each([
  ['TLS is missing', { BROKERS: saslAddress }, 'may need WIKIFLOW_KAFKA_TLS'],
  ['a login is missing', { BROKERS: saslAddress, TLS_CA: ca }, 'may need WIKIFLOW_KAFKA_SASL'],
  ['TLS is not offered', { BROKERS: broker.address, TLS: 'true' }, 'WIKIFLOW_KAFKA_TLS=false'],
])('where %s the broker just hangs up, so the wait comes with a hint', async (_, given, hint) => {
  const error = await send(given).catch((failure) => failure);
  expect(error.message).toContain(hint);
  expect(error).toBeInstanceOf(StoppedWhileDown);
});

test('a user who may only write can send, and one who may not is told of ACLs', async () => {
  const { AclOperationTypes, AclPermissionTypes, AclResourceTypes, ResourcePatternTypes } = kafkajs;
  const topic = newTopic();
  await ensureTopic(broker.kafka, topic);
  const onlyWrite = {
    resourceType: AclResourceTypes.TOPIC,
    resourceName: topic,
    resourcePatternType: ResourcePatternTypes.LITERAL,
    principal: `User:${TEST_USER.username}`,
    host: '*',
    operation: AclOperationTypes.WRITE,
    permissionType: AclPermissionTypes.ALLOW,
  };
  await broker.admin((admin) => admin.createAcls({ acl: [onlyWrite] }));
  await vi.waitFor(() => expect(send(mutual, topic)).rejects.toThrow('ACLs on the topic'), 10_000);
  await expect(send(login, topic)).resolves.toBeUndefined();
});

test.each([
  [TEST_USER.password, 0],
  ['a-wrong-password', 2],
])('the command never shows the password %s', async (PASSWORD, expected) => {
  const env = { ...variables({ ...login, SASL: 'plain', PASSWORD }), KAFKAJS_LOG_LEVEL: 'debug' };
  const args = ['ingest', '-', '--to', 'kafka', '--topic', newTopic(), '-v', '--log-format=json'];
  const { status, stdout, stderr } = await wikiflow(tempFolder(), args, { env, input: '{"a":1}' });
  expect(status, stderr).toBe(expected);
  expect(stderr).toMatch(/Stored 1 event|Check WIKIFLOW_KAFKA_USERNAME/);
  expect(stdout + stderr).not.toContain(PASSWORD);
});
