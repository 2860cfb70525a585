import { backoffDelay, withJitter } from '../../../common/backoff.js';
import type { Clock } from '../../../common/clock.js';
import { MINUTE, SECOND } from '../../../common/duration.js';
import { WikiflowError } from '../../../common/errors.js';
import type { Logger } from '../../../common/log.js';
import { CallFailure } from './http.js';

const BACKOFF = { firstMs: 100, longestMs: 10 * SECOND };
const PATIENCE_MS = 2 * MINUTE;
const NOTABLE_FAILURES = 4;

export interface Surroundings {
  readonly clock: Clock;
  readonly log: Logger;
  /** Aborts when the landing is closed. */
  readonly signal: AbortSignal;
}

/** Waits longer after each failure in a row, and gives up when they have gone on for too long. */
export class Patience {
  #failures = 0;
  #since = 0;

  constructor(private readonly surroundings: Surroundings) {}

  progressed(): void {
    this.#failures = 0;
  }

  async outlast({ message, retryAfterMs }: CallFailure): Promise<void> {
    const { clock, log, signal } = this.surroundings;
    if (this.#failures++ === 0) this.#since = clock.now();
    if (clock.now() - this.#since > PATIENCE_MS) {
      throw new WikiflowError(`Snowpipe Streaming has failed for two minutes: ${message}`);
    }
    const level = this.#failures === NOTABLE_FAILURES ? 'warn' : 'debug';
    log[level](`Snowpipe Streaming is being tried again: ${message}`);
    const backoffMs = withJitter(backoffDelay(this.#failures, BACKOFF));
    await clock.sleep(Math.max(backoffMs, Math.min(retryAfterMs, MINUTE)), signal);
    signal.throwIfAborted();
  }

  /** Repeats a call that is safe to repeat, through the failures that `isPassing` accepts. */
  async repeat<T>(
    call: () => Promise<T>,
    isPassing = (failure: CallFailure) => failure.isPassing || failure.status === 410,
  ): Promise<T> {
    for (;;) {
      try {
        return await call();
      } catch (error) {
        if (!(error instanceof CallFailure && isPassing(error))) throw error;
        await this.outlast(error);
      }
    }
  }
}
