import type { Batch, Reject } from '../warehouse/landing.js';
import { BatchWriter } from './batch-writer.js';
import type { Sink } from './sink.js';
import type { Source } from './source.js';

/** What has been committed so far. */
export interface Totals {
  readonly stored: number;
  readonly rejected: number;
  readonly firstReject?: Reject;
}

export interface PumpOptions {
  /** Stop after this many usable records. */
  readonly limit?: number;
  /** Ends the run without an error, once what has been read is stored. */
  readonly signal?: AbortSignal;
  /** Called after each commit. */
  readonly onProgress?: (totals: Totals) => void;
}

/** Moves a source's records into a sink. What was read is stored even if the source then fails. */
export async function pump(
  source: Source,
  sink: Sink,
  { limit = Infinity, signal, onProgress }: PumpOptions = {},
): Promise<Totals> {
  let totals: Totals = { stored: 0, rejected: 0 };
  const store = async (batch: Batch): Promise<void> => {
    await sink.write(batch);
    totals = {
      stored: totals.stored + batch.records.length,
      rejected: totals.rejected + batch.rejects.length,
      firstReject: totals.firstReject ?? batch.rejects[0],
    };
    onProgress?.(totals);
  };

  // A failed write stops the source too, which might otherwise wait long for its next event.
  const reading = new AbortController();
  const stopReading = (): void => reading.abort();
  const writer = new BatchWriter(store, stopReading);
  if (signal?.aborted) stopReading();
  signal?.addEventListener('abort', stopReading);

  try {
    const readCheckpoint = (name: string) => sink.readCheckpoint(name);
    for await (const batch of source.read({ readCheckpoint, limit, signal: reading.signal })) {
      await writer.add(batch);
    }
  } finally {
    signal?.removeEventListener('abort', stopReading);
    await writer.flush();
  }
  return totals;
}
