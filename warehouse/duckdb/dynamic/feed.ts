import { randomUUID } from 'node:crypto';

/** How far a table's changes go, or how far a reader has followed them. */
export interface Position {
  /** Changes when the table starts afresh. Positions of another epoch mean nothing. */
  readonly epoch: string;
  /** Rows, counted since the epoch began. */
  readonly inserted: number;
  readonly deleted: number;
}

/** The changes of a source or of a dynamic table, as its readers see them. */
export interface Feed extends Position {
  readonly rows: number;
  /** Changes from before this point can no longer be told. */
  readonly horizon: Omit<Position, 'epoch'>;
}

/** The batch number of the rows that a table starts with. */
export const FIRST_BATCH = -1;

/** Below this many changes, applying them is quick whatever their share. */
const ALWAYS_INCREMENTAL = 50_000;

export function newFeed(rows: number): Feed {
  return {
    epoch: randomUUID(),
    rows,
    inserted: 0,
    deleted: 0,
    horizon: { inserted: 0, deleted: 0 },
  };
}

export function advanced(feed: Feed, inserted: number, deleted: number): Feed {
  return {
    ...feed,
    rows: feed.rows + inserted - deleted,
    inserted: feed.inserted + inserted,
    deleted: feed.deleted + deleted,
  };
}

export function positionOf({ epoch, inserted, deleted }: Position): Position {
  return { epoch, inserted, deleted };
}

/** The batch number of whatever is written next. It grows with every change. */
export function batchAt({ inserted, deleted }: Position): number {
  return inserted + deleted;
}

export function canFollow(feed: Feed, from: Position | undefined): from is Position {
  return (
    from?.epoch === feed.epoch &&
    from.inserted >= feed.horizon.inserted &&
    from.deleted >= feed.horizon.deleted
  );
}

/** Whether starting afresh would be cheaper than applying this many changes. */
export function isMostOf(feed: Feed, changes: number): boolean {
  return changes > ALWAYS_INCREMENTAL && changes > feed.rows / 2;
}
