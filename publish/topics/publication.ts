import type { Relation } from '../../warehouse/relation.js';

/** A model that is sent to a topic. */
export interface Publication {
  readonly model: string;
  readonly relation: Relation;
  readonly topic: string;
  /** The columns that key its changed rows. Without them, new rows are sent unkeyed. */
  readonly key?: readonly string[];
  /** If set, the whole result is one message, with the rows under this name. */
  readonly as?: string;
}

export interface Message {
  readonly key: string | null;
  /** Null for a tombstone. */
  readonly value: string | null;
}

/** Resolves once the broker has acknowledged every message. */
export type Send = (
  topic: string,
  messages: readonly Message[],
  signal: AbortSignal,
) => Promise<void>;
