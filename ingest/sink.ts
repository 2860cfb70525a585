import type { Batch, Receipt } from '../warehouse/landing.js';

/** Anywhere that events go. A checkpoint counts only once its batch is safely stored. */
export interface Sink {
  readCheckpoint(source: string): Promise<string | undefined>;
  write(batch: Batch): Promise<void>;
  /** Like `write`, but without waiting for the commit. See `Landing.send`. */
  send?(batch: Batch): Promise<Receipt>;
}
