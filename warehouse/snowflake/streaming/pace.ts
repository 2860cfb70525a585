import { SECOND } from '../../../common/duration.js';

// Snowflake's limits for one channel. Bytes count before compression.
const APPENDS_PER_SECOND = 10;
const BYTES_PER_SECOND = 20_000_000;
/** An append that is this late is made up for, or every late timer would lower the rate. */
const CATCH_UP_MS = 200;

/** Says when a channel may take its next append. */
export class Pace {
  readyAt = 0;
  #bytesPaidAt = 0;

  spend(bytes: number, now: number): void {
    const from = Math.max(this.#bytesPaidAt, now - CATCH_UP_MS);
    this.#bytesPaidAt = from + (SECOND * bytes) / BYTES_PER_SECOND;
    this.readyAt = Math.max(this.#bytesPaidAt, now + SECOND / APPENDS_PER_SECOND);
  }
}
