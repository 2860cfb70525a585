import { UsageError, codeOf } from '../common/errors.js';
import { didYouMean } from '../common/suggest.js';
import type { Relation } from './relation.js';
import type { Column } from './rows.js';

/** Somebody outside the warehouse who follows a table or view, such as a topic or a folder. */
export interface Subscription {
  /** Names it for good: what it has been sent is remembered under this name. */
  readonly name: string;
  readonly relation: Relation;
  /** The columns that identify a row. With them, it is told of the keys that are gone. */
  readonly key?: readonly string[];
  /** The id of the process that will deliver. While it lives, no other is given its outbox. */
  readonly holder?: number;
}

/** What a subscriber has yet to be sent. It stays the same until it is cleared. */
export interface Outbox {
  /** Counts a subscription's outboxes, from 1. */
  readonly sequence: number;
  /** Rows that are new or changed, with the relation's columns. */
  readonly added: Pending;
  /** Keys that no row has any more, with the key's columns. */
  readonly removed: Pending;
}

export interface Pending {
  /** A SELECT for `query`. */
  readonly sql: string;
  readonly count: number;
}

export interface Outboxes {
  /**
   * Gives the outbox that was never cleared, or else fills the next one with what has changed.
   * The first holds every row. Undefined if there is nothing to send.
   */
  fillOutbox(subscription: Subscription, signal?: AbortSignal): Promise<Outbox | undefined>;
  /** To be called once that outbox has been delivered. */
  clearOutbox(name: string, sequence: number): Promise<void>;
  /** Forgets what a subscriber has been sent, so that its next outbox holds every row. */
  unsubscribe(name: string): Promise<void>;
}

/** The columns that `key` names, in its order. Names ignore case. */
export function keyAmong(
  columns: readonly Column[],
  key: readonly string[],
  relation: Relation,
): Column[] {
  return key.map((wanted) => {
    const column = columns.find(({ name }) => name.toLowerCase() === wanted.toLowerCase());
    if (column !== undefined) return column;
    const suggestion = didYouMean(
      wanted,
      columns.map(({ name }) => name),
    );
    throw new UsageError(`the key '${wanted}' is not a column of ${relation.name}.${suggestion}`);
  });
}

/** Whether a holder on this machine still lives. */
export function isRunning(pid: number | undefined): boolean {
  try {
    return pid !== undefined && process.kill(pid, 0);
  } catch (error) {
    return codeOf(error) === 'EPERM';
  }
}
