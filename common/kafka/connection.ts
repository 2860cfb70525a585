import { setMaxListeners } from 'node:events';
import type { Kafka } from 'kafkajs';
import { type Backoff, backoffDelay, withJitter } from '../backoff.js';
import { systemClock } from '../clock.js';
import { formatDuration, SECOND } from '../duration.js';
import { WikiflowError } from '../errors.js';
import type { Logger } from '../log.js';
import { Mutex } from '../mutex.js';
import { createKafka } from './client.js';
import { describeOutage, lastingError } from './errors.js';
import type { KafkaSettings } from './settings.js';

const BACKOFF: Backoff = { firstMs: 100, longestMs: 5 * SECOND };
/** How long work may go on once it is asked to stop. */
const GRACE_MS = 5 * SECOND;
const SLOW_MS = 30 * SECOND;

type Work<T> = (kafka: Kafka) => Promise<T>;

/** The signal aborted while the broker was down, so the work may not have been done. */
export class StoppedWhileDown extends WikiflowError {
  override readonly name: string = 'StoppedWhileDown';
}

/** Does work on the brokers, one piece at a time, for as long as it takes them to answer. */
export class Connection {
  readonly #mutex = new Mutex();
  #hangUp = new AbortController();
  #kafka: Kafka | undefined;

  constructor(
    private readonly settings: KafkaSettings,
    private readonly log: Logger,
  ) {}

  /**
   * Repeats `work` until it succeeds, with a new client after each failure. It gets one try even if
   * `signal` has aborted, so that a command that is stopping can hand over what it holds.
   */
  run<T>(work: Work<T>, signal: AbortSignal): Promise<T> {
    return this.#mutex.run(() => this.#persist(work, signal));
  }

  /** Hangs up, once the work that was asked for has ended. */
  close(): Promise<void> {
    return this.#mutex.run(async () => this.#drop());
  }

  async #persist<T>(work: Work<T>, signal: AbortSignal): Promise<T> {
    const { settings, log } = this;
    const startedAt = systemClock.now();
    let hasWarned = false;
    const warnOnce = (trouble: string): void => {
      log[hasWarned ? 'debug' : 'warn'](`${trouble} Waiting for it.`);
      hasWarned = true;
    };
    // A broker that has frozen takes minutes of timeouts to fail.
    const slow = `Broker ${settings.brokers.join(', ')} is slow to answer.`;
    const slowTimer = setTimeout(() => warnOnce(slow), SLOW_MS);
    try {
      for (let failures = 1; ; failures++) {
        try {
          const result = await this.#attempt(work, signal);
          const waited = systemClock.now() - startedAt;
          if (hasWarned) log.info(`The broker is back after ${formatDuration(waited)}.`);
          return result;
        } catch (error) {
          this.#drop();
          const lasting = lastingError(error, settings);
          if (lasting) throw lasting;
          const outage = describeOutage(error, settings);
          if (signal.aborted) throw new StoppedWhileDown(`Stopped while waiting. ${outage}`);
          // A single failure is routine: a leader has moved, or an idle connection was closed.
          if (failures > 1) warnOnce(outage);
          await systemClock.sleep(withJitter(backoffDelay(failures, BACKOFF)), signal);
        }
      }
    } finally {
      clearTimeout(slowTimer);
    }
  }

  async #attempt<T>(work: Work<T>, signal: AbortSignal): Promise<T> {
    // Each socket listens, and there are two for each broker.
    setMaxListeners(0, this.#hangUp.signal);
    this.#kafka ??= createKafka(this.settings, this.log, this.#hangUp.signal);
    let timer: NodeJS.Timeout | undefined;
    const startGrace = (): void => void (timer = setTimeout(() => this.#drop(), GRACE_MS));
    if (signal.aborted) startGrace();
    signal.addEventListener('abort', startGrace);
    try {
      return await work(this.#kafka);
    } finally {
      signal.removeEventListener('abort', startGrace);
      clearTimeout(timer);
    }
  }

  #drop(): void {
    this.#hangUp.abort();
    this.#hangUp = new AbortController();
    this.#kafka = undefined;
  }
}
