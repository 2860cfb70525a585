import { NO_TOTALS, type Totals, addTotals } from '../../tally.js';

export interface LoadProgress extends Totals {
  /** The partitions that this loader is reading. */
  readonly partitions: readonly PartitionProgress[];
}

export interface PartitionProgress {
  readonly partition: number;
  /** The offset after the last one stored. */
  readonly offset: bigint;
  /** Offsets from there to the partition's end, as last seen. */
  readonly lag: number;
}

export function totalLag({ partitions }: LoadProgress): number {
  return partitions.reduce((sum, { lag }) => sum + lag, 0);
}

/** What a load has stored, over all of its sessions. */
export class Ledger {
  #totals = NO_TOTALS;
  readonly offsets = new Map<number, bigint>();
  readonly ends = new Map<number, bigint>();

  count(added: Totals): void {
    this.#totals = addTotals(this.#totals, added);
  }

  get progress(): LoadProgress {
    const partitions = [...this.offsets].map(([partition, offset]) => {
      const lag = Number((this.ends.get(partition) ?? offset) - offset);
      return { partition, offset, lag: Math.max(0, lag) };
    });
    return { ...this.#totals, partitions };
  }
}
