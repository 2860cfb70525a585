import type { Batch } from '../warehouse/landing.js';

export interface ReadOptions {
  /** The position that the sink last stored for a source. */
  readonly readCheckpoint: (source: string) => Promise<string | undefined>;
  /** Stop after this many usable records, with the checkpoint just past the last one. */
  readonly limit: number;
  /** Asks the source to yield what it holds and end, without an error. */
  readonly signal: AbortSignal;
}

/** Anything that events come from. It reads only as fast as its batches are taken. */
export interface Source {
  /** The file or URL, for messages. It holds no secret. */
  readonly origin: string;
  read(options: ReadOptions): AsyncIterable<Batch>;
}
