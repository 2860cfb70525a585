import { setMaxListeners } from 'node:events';
import type { Kafka } from 'kafkajs';
import { backoffDelay, withJitter } from '../../../common/backoff.js';
import { systemClock } from '../../../common/clock.js';
import { SECOND } from '../../../common/duration.js';
import { createKafka } from '../../../common/kafka/client.js';
import { checkTopicName } from '../../../common/kafka/settings.js';
import { Failures } from './failures.js';
import { Membership } from './membership.js';
import type { LoadOptions } from './options.js';
import type { Load } from './partition-writer.js';
import { Ledger, type LoadProgress } from './progress.js';
import { Session } from './session.js';
import { TopicLog } from './topic-log.js';

const BACKOFF = { firstMs: 100, longestMs: 3 * SECOND };
/** How long a stopping load waits for its brokers. It covers a killed member's session. */
const GRACE_MS = 8 * SECOND;

/** Loads a topic into a raw table, storing each offset once. */
export async function loadTopic(options: LoadOptions): Promise<LoadProgress> {
  checkTopicName(options.topic);
  const membership = new Membership(options);
  const load: Load = { ...options, membership, ledger: new Ledger(), goals: new Map() };
  const finished = new AbortController();
  const attending = withClient(options, finished.signal, (kafka) =>
    membership.keep(kafka, finished.signal),
  );
  try {
    await runSessions(load);
    return load.ledger.progress;
  } finally {
    finished.abort();
    await attending;
  }
}

/** Whatever ends a session, the next one starts from what the warehouse says it holds. */
async function runSessions(load: Load): Promise<void> {
  const { topic, signal } = load;
  const failures = new Failures(load);
  while (!signal.aborted) {
    try {
      const isCaughtUp = await withClient(load, signal, (kafka) =>
        new Session(new TopicLog(kafka, topic), load, failures).run(),
      );
      if (isCaughtUp) return;
    } catch (error) {
      const inARow = failures.tolerate(error);
      await systemClock.sleep(withJitter(backoffDelay(inARow, BACKOFF)), signal);
    }
  }
}

/** Hangs up when the work ends, or when it has not ended in good time after `stop` aborts. */
async function withClient<T>(
  { settings, log }: LoadOptions,
  stop: AbortSignal,
  work: (kafka: Kafka) => Promise<T>,
): Promise<T> {
  const hangUp = new AbortController();
  setMaxListeners(0, hangUp.signal);
  const startGrace = (): void => void setTimeout(() => hangUp.abort(), GRACE_MS).unref();
  stop.addEventListener('abort', startGrace);
  try {
    return await work(createKafka(settings, log, hangUp.signal));
  } finally {
    stop.removeEventListener('abort', startGrace);
    hangUp.abort();
  }
}
