export interface Backoff {
  readonly firstMs: number;
  readonly longestMs: number;
}

/** The wait after `failures` failures in a row: it doubles up to a ceiling. */
export function backoffDelay(failures: number, { firstMs, longestMs }: Backoff): number {
  return Math.min(longestMs, firstMs * 2 ** Math.max(0, failures - 1));
}

/** Between half of `ms` and all of it, so that clients that failed together retry apart. */
export function withJitter(ms: number): number {
  return ms * (0.5 + Math.random() / 2);
}
