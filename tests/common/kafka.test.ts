import { once } from 'node:events';
import { type AddressInfo, createServer } from 'node:net';
import { join } from 'node:path';
import { inspect } from 'node:util';
import { expect, onTestFinished, test } from 'vitest';
import { UsageError } from '../../common/errors.js';
import { Sender, StoppedWhileDown } from '../../common/kafka/sender.js';
import { checkTopicName, kafkaSettings } from '../../common/kafka/settings.js';
import { silentLogger } from '../../common/log.js';
import { tempFolder } from '../support/folders.js';

const SECRET = 'hunter2';
const settingsOf = (given: Record<string, string>) =>
  kafkaSettings(
    Object.fromEntries(
      Object.entries({ BROKERS: 'a', ...given }).map(([name, v]) => [`WIKIFLOW_KAFKA_${name}`, v]),
    ),
  );

test('brokers are a list, with port 9092 unless one is given', () => {
  expect(kafkaSettings({})).toBeUndefined();
  expect(settingsOf({ BROKERS: ' ' })).toBeUndefined();
  expect(settingsOf({ BROKERS: 'a, 10.0.0.1:19092,' })).toEqual({
    brokers: ['a:9092', '10.0.0.1:19092'],
  });
});

test('settings that are printed show no password', () => {
  const settings = settingsOf({ SASL: 'SCRAM-SHA-256', USERNAME: 'me', PASSWORD: SECRET });
  expect(settings?.login?.()).toMatchObject({ mechanism: 'scram-sha-256', password: SECRET });
  expect(inspect(settings, { depth: null }) + JSON.stringify(settings)).not.toContain(SECRET);
});

const pem = `-----BEGIN PRIVATE KEY-----\n${SECRET}\n-----END PRIVATE KEY-----`;

test.each([
  [{ BROKERS: `a,kafka://me:${SECRET}@b:9092` }, 'Entry 2 of WIKIFLOW_KAFKA_BROKERS'],
  [{ BROKERS: 'a:65536' }, 'not host:port'],
  [{ PASSWORD: SECRET }, 'A login needs all of'],
  [{ SASL: SECRET }, 'one of plain, scram-sha-256, scram-sha-512'],
  [{ TLS: 'yes' }, 'one of true, false'],
  [{ TLS_KEY: pem }, 'Set both'],
  [{ TLS_KEY: SECRET }, 'WIKIFLOW_KAFKA_TLS_KEY names cannot be read (ENOENT)'],
  [{ TLS_KEY: pem, TLS_CERT: pem }, 'The client certificate cannot be used'],
  [{ PARTITIONS: '0' }, 'WIKIFLOW_KAFKA_PARTITIONS'],
  [{ COMPRESSION: 'zstd' }, 'one of gzip, lz4, snappy, none'],
])('%j is refused without showing a secret', (given, message) => {
  expect(() => settingsOf(given)).toThrow(UsageError);
  expect(() => settingsOf(given)).toThrow(message);
  expect(() => settingsOf(given)).not.toThrow(SECRET);
});

test('a certificate that is not PEM is named', () => {
  const file = join(tempFolder({ 'ca.der': Uint8Array.of(0x30, 0x82) }), 'ca.der');
  expect(() => settingsOf({ TLS_CA: file })).toThrow(`${file}, which WIKIFLOW_KAFKA_TLS_CA names`);
});

test.each(['', '.', '..', 'a b', 'é', 'a'.repeat(250)])('%j cannot name a topic', (name) => {
  expect(() => checkTopicName(name)).toThrow('cannot name a topic');
});

test('a stop does not wait out the timeouts of a broker that has frozen', async () => {
  const stop = new AbortController();
  const frozen = createServer((socket) => socket.on('data', () => stop.abort()));
  await once(frozen.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void frozen.close());
  const brokers = [`127.0.0.1:${(frozen.address() as AddressInfo).port}`];
  const sending = new Sender({ brokers }, silentLogger).send(
    'topic',
    [{ key: 'k', value: 'v' }],
    stop.signal,
  );
  await expect(sending).rejects.toBeInstanceOf(StoppedWhileDown);
}, 25_000);
