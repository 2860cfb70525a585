import { MINUTE } from '../../../common/duration.js';
import { UsageError, WikiflowError, messageOf } from '../../../common/errors.js';
import { describeOutage, hasErrorType, lastingError } from '../../../common/kafka/errors.js';
import { CHECKPOINT_MOVED } from '../../../warehouse/landing.js';
import type { LoadOptions } from './options.js';

/** Fewer are routine: a leader has moved, or the topic is just being created. */
const NOTABLE_FAILURES = 3;
const MOST_FAILED_WRITES = 5;
/** How long a load that is to end waits for a broker that it has lost. */
const PATIENCE_MS = 2 * MINUTE;

/** The warehouse failed, and may or may not have stored what it was given. */
export class LandingFailure extends Error {
  constructor(cause: unknown) {
    super(messageOf(cause), { cause });
  }
}

/** Decides which failures a load outlasts, and tells the user of those that go on. */
export class Failures {
  #reads = 0;
  #writes = 0;
  #lastReadAt: number | undefined;

  constructor(private readonly options: LoadOptions) {}

  readWorked(): void {
    const { topic, log } = this.options;
    if (this.#reads >= NOTABLE_FAILURES) log.info(`Reading topic ${topic}.`);
    this.#reads = 0;
    this.#lastReadAt = Date.now();
  }

  writeWorked(): void {
    this.#writes = 0;
  }

  /** Gives the number of such failures in a row, or throws if the load must stop. */
  tolerate(error: unknown): number {
    return error instanceof LandingFailure ? this.#writeFailed(error) : this.#readFailed(error);
  }

  #writeFailed({ message, cause }: LandingFailure): number {
    const { table, log, signal } = this.options;
    if (message.includes(CHECKPOINT_MOVED)) {
      log.debug('Another loader was first. Going on from its offsets.');
      return NOTABLE_FAILURES;
    }
    const isFinal = ++this.#writes === MOST_FAILED_WRITES || signal.aborted;
    if (isFinal || cause instanceof UsageError) throw cause;
    log.warn(`writing to ${table.name} failed, and will resume from its offsets: ${message}`);
    return this.#writes;
  }

  #readFailed(error: unknown): number {
    const { topic, settings, log, untilCaughtUp, signal } = this.options;
    const lasting = lastingError(error, settings);
    if (lasting) throw lasting;
    const problem = hasErrorType(error, 'UNKNOWN_TOPIC_OR_PARTITION')
      ? `Broker ${settings.brokers.join(', ')} has no topic '${topic}'.`
      : describeOutage(error, settings);
    const isLost = Date.now() - (this.#lastReadAt ?? 0) > PATIENCE_MS;
    if (++this.#reads >= NOTABLE_FAILURES && untilCaughtUp && isLost && !signal.aborted) {
      throw new WikiflowError(problem);
    }
    log[this.#reads === NOTABLE_FAILURES ? 'warn' : 'debug'](`${problem} Waiting to load from it.`);
    return this.#reads;
  }
}
