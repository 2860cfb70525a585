import { SECOND, formatDuration } from '../../common/duration.js';
import type { BoundSelect, Rows } from '../../warehouse/rows.js';
import type { Warehouse } from '../../warehouse/warehouse.js';
import { HttpError } from '../http.js';

/** Queries share their threads and memory with ingestion and refreshes. */
const MOST_RUNNING = 4;
const MOST_WAITING = 512;

/** Runs the server's queries a few at a time, each within a deadline that includes its wait. */
export class QueryGate {
  #running = 0;
  readonly #waiting: (() => void)[] = [];

  constructor(
    private readonly warehouse: Pick<Warehouse, 'query'>,
    private readonly deadlineMs = 10 * SECOND,
  ) {}

  /** `signal` aborts when nobody wants the result any more. */
  async run<T>(
    select: BoundSelect,
    read: (pieces: AsyncIterable<Rows>) => Promise<T>,
    signal?: AbortSignal,
  ): Promise<T> {
    if (this.#waiting.length >= MOST_WAITING)
      throw new HttpError(503, 'too many queries are waiting.', { 'retry-after': '1' });
    signal?.throwIfAborted();
    const stop = new AbortController();
    const abandon = (): void => stop.abort(signal?.reason);
    const timer = setTimeout(() => {
      const limit = formatDuration(this.deadlineMs);
      stop.abort(
        new HttpError(504, `the query took over ${limit}. Narrow it, or make it a model.`),
      );
    }, this.deadlineMs);
    signal?.addEventListener('abort', abandon);

    if (this.#running < MOST_RUNNING) this.#running++;
    else await new Promise<void>((turn) => this.#waiting.push(turn));
    try {
      stop.signal.throwIfAborted();
      return await read(this.warehouse.query(select, stop.signal));
    } catch (error) {
      throw stop.signal.aborted ? stop.signal.reason : error;
    } finally {
      clearTimeout(timer);
      signal?.removeEventListener('abort', abandon);
      const next = this.#waiting.shift();
      if (next) next();
      else this.#running--;
    }
  }
}
