import { lockFolder } from '../../common/folder-lock.js';
import { Mutex } from '../../common/mutex.js';
import type { Batch } from '../../warehouse/landing.js';
import type { Sink } from '../sink.js';
import { Spool, type SpoolOptions } from './spool.js';

/** Node's timers take no longer delay. */
const LONGEST_SLEEP_MS = 2 ** 31 - 1;

/** Rotating NDJSON files as a sink. It touches the folder only once it is used. */
export class RotatingSink implements Sink {
  readonly #turns = new Mutex();
  #spool: Spool | undefined;
  #release: (() => void) | undefined;
  /** After a failed step, only opening the spool anew can tell what it holds. */
  #failure: { error: unknown } | undefined;
  #timer: { readonly after: number; readonly stop: AbortController } | undefined;

  constructor(private readonly options: SpoolOptions) {}

  readCheckpoint(source: string): Promise<string | undefined> {
    return this.#inTurn(async ({ journal }) => journal.checkpoints.get(source));
  }

  write(batch: Batch): Promise<void> {
    return this.#inTurn(async (spool) => {
      await spool.add(batch);
      this.#watchAge(spool);
    });
  }

  /** Finishes the last file. */
  async close(): Promise<void> {
    try {
      if (this.#spool) await this.#inTurn((spool) => spool.finish());
    } finally {
      this.#timer?.stop.abort();
      await this.#spool?.close();
      this.#release?.();
    }
  }

  /** Finishes a file that has grown old, even if no further event comes. */
  #watchAge({ isEmpty, journal }: Spool): void {
    const { finished } = journal.progress;
    if (isEmpty || this.#timer?.after === finished) return;
    this.#timer?.stop.abort();
    const stop = new AbortController();
    this.#timer = { after: finished, stop };
    const { clock, rotation } = this.options;
    clock
      .sleep(Math.min(rotation.ageMs, LONGEST_SLEEP_MS), stop.signal)
      .then(() => this.#inTurn(async (spool) => (stop.signal.aborted ? undefined : spool.finish())))
      // The next call reports it.
      .catch(() => undefined);
  }

  #inTurn<T>(step: (spool: Spool) => Promise<T>): Promise<T> {
    return this.#turns.run(async () => {
      if (this.#failure) throw this.#failure.error;
      try {
        this.#release ??= lockFolder(this.options.books, this.options.folder);
        this.#spool ??= await Spool.open(this.options);
        return await step(this.#spool);
      } catch (error) {
        this.#failure = { error };
        throw error;
      }
    });
  }
}
