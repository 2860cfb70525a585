import type { Batch } from '../warehouse/landing.js';

/** Anywhere that events go. A checkpoint counts only once its batch is safely stored. */
export interface Sink {
  readCheckpoint(source: string): Promise<string | undefined>;
  write(batch: Batch): Promise<void>;
}
