import type { Relation } from './relation.js';

/** Somebody outside the warehouse who follows a table or view, such as a topic or a folder. */
export interface Subscription {
  /** Names it for good: what it has been sent is remembered under this name. */
  readonly name: string;
  readonly relation: Relation;
  /** The columns that identify a row. With them, it is told of the keys that are gone. */
  readonly key?: readonly string[];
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
