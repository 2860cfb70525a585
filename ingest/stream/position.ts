import { WikiflowError } from '../../common/errors.js';
import type { Logger } from '../../common/log.js';

/** A stream's checkpoint. Which fields it has depends on what the server has sent so far. */
export interface Position {
  /** The `--since` that reading began at. */
  readonly asked?: number;
  /** When the stream was first opened, kept until an id says more. */
  readonly openedAt?: number;
  /** The `since` of the next request. */
  readonly since?: number;
  /** For Wikimedia's ids: the time reached in each topic that is not idle. */
  readonly topics?: Readonly<Record<string, number>>;
  /** For Wikimedia's ids: the fingerprint of the last event read. */
  readonly lastEvent?: string;
  /** For any other ids. */
  readonly lastEventId?: string;
}

export function parsePosition(stored: string | undefined, origin: string): Position {
  try {
    return { ...(JSON.parse(stored ?? '{}') as Position) };
  } catch {
    throw new WikiflowError(`${origin}: the stored checkpoint is damaged: ${stored}`);
  }
}

/** A new `--since` overrides the checkpoint. The same one again continues the run that it began. */
export function startingPosition(
  stored: Position,
  since: number | undefined,
  log: Logger,
): Position {
  if (since === undefined || since === stored.asked) {
    if (stored.since !== undefined) log.info(`Resuming the stream from ${iso(stored.since)}.`);
    return stored;
  }
  if (stored.since !== undefined && since > stored.since) {
    log.warn(`--since skips the events between ${iso(stored.since)} and ${iso(since)}.`);
  }
  return { asked: since, since };
}

function iso(time: number): string {
  return new Date(time).toISOString();
}
