import type { Reject } from '../warehouse/landing.js';

export interface Totals {
  readonly stored: number;
  readonly rejected: number;
  readonly firstReject?: Reject;
}

export const NO_TOTALS: Totals = { stored: 0, rejected: 0 };

export function addTotals(earlier: Totals, later: Totals): Totals {
  return {
    stored: earlier.stored + later.stored,
    rejected: earlier.rejected + later.rejected,
    firstReject: earlier.firstReject ?? later.firstReject,
  };
}

/** The counts of a run over several inputs. */
export class Tally {
  /** What this run has committed. */
  totals: Totals = NO_TOTALS;
  /** What it passed over because an earlier run had committed it. */
  known: Totals = NO_TOTALS;

  constructor(private readonly onProgress: (totals: Totals, fractionRead?: number) => void) {}

  /** An `onProgress` for one pump, which counts from nothing. */
  follow(fractionRead?: () => number | undefined): (totals: Totals) => void {
    const before = this.totals;
    return (totals) => {
      this.totals = addTotals(before, totals);
      this.onProgress(this.totals, fractionRead?.());
    };
  }

  get usable(): number {
    return this.totals.stored + this.known.stored;
  }

  get rejected(): number {
    return this.totals.rejected + this.known.rejected;
  }

  get firstReject(): Reject | undefined {
    return this.known.firstReject ?? this.totals.firstReject;
  }
}
