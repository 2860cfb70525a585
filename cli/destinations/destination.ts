import type { Sink } from '../../ingest/sink.js';
import type { Totals } from '../../ingest/tally.js';

/** What `ingest --to` names. Each kind has a function that opens it for some work. */
export interface Destination {
  readonly sinkFor: (table: string) => Sink;
  /** The file that it writes, if it has one. It is never read as an input. */
  readonly database?: string;
  /** Where its rejects can be seen. */
  readonly rejectsPlace: () => string;
  /** What its sinks took as usable and then rejected, as a correction to the totals. */
  readonly correction?: () => Totals;
}

export type DestinationWork<T> = (destination: Destination) => Promise<T>;
