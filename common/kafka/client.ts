import net from 'node:net';
import { addAbortSignal } from 'node:stream';
import tls from 'node:tls';
import kafkajs, { type ISocketFactory, type Kafka, type LogEntry, type SASLOptions } from 'kafkajs';
import { MINUTE, SECOND } from '../duration.js';
import type { Logger } from '../log.js';
import { registerCodecs } from './codecs.js';
import { stopIdleTimer } from './idle-timer.js';
import type { KafkaSettings } from './settings.js';

export { describeOutage, hasErrorType, lastingError } from './errors.js';

/**
 * A client that gives up within seconds, so that its caller decides how long to keep trying.
 * When `hangUp` aborts, its connections are cut and whatever waits on them fails.
 */
export function createKafka(settings: KafkaSettings, log: Logger, hangUp?: AbortSignal): Kafka {
  registerCodecs();
  stopIdleTimer();
  const { brokers } = settings;
  return new kafkajs.Kafka({
    clientId: 'wikiflow',
    brokers: [...brokers],
    ssl: settings.tls?.(),
    sasl: settings.login && ({ ...settings.login() } as SASLOptions),
    socketFactory: socketFactory(hangUp),
    connectionTimeout: 10 * SECOND,
    requestTimeout: 30 * SECOND,
    // Each retry of a connection moves on to the next broker.
    retry: { retries: Math.max(3, brokers.length), initialRetryTime: 100, maxRetryTime: SECOND },
    logLevel: kafkajs.logLevel.WARN,
    // It logs as errors what it goes on to retry or throw. Its debug lines may hold a login.
    logCreator:
      () =>
      ({ level, log: { message } }: LogEntry) => {
        if (level <= kafkajs.logLevel.WARN) log.debug(`kafkajs: ${message}`);
      },
  });
}

function socketFactory(hangUp: AbortSignal | undefined): ISocketFactory {
  return ({ host, port, ssl, onConnect }) => {
    const servername = net.isIP(host) ? undefined : host;
    const socket = ssl
      ? tls.connect({ host, port, servername, ...ssl }, onConnect)
      : net.connect({ host, port }, onConnect);
    socket.setKeepAlive(true, MINUTE).setNoDelay();
    return hangUp ? addAbortSignal(hangUp, socket) : socket;
  };
}
