import { WikiflowError } from '../../common/errors.js';
import { relationKey, relationSql } from '../../warehouse/relation.js';
import { collectRows, rowObjects } from '../../warehouse/rows.js';
import type { Warehouse } from '../../warehouse/warehouse.js';
import { rowMessages, tombstones } from './messages.js';
import type { Publication, Send } from './publication.js';

/** More rows than this would hardly fit into one message. */
const MOST_ROWS_IN_ONE = 100_000;

/** Sends models to topics, at least once. What is owed is kept in the warehouse, not here. */
export class Publisher {
  /** The last whole result that this process sent, by subscription. */
  readonly #lastWhole = new Map<string, string>();

  constructor(
    private readonly warehouse: Warehouse,
    private readonly send: Send,
  ) {}

  /** Gives the number of messages sent. */
  publish(publication: Publication, signal: AbortSignal): Promise<number> {
    return publication.as === undefined
      ? this.#sendChanges(publication, signal)
      : this.#sendWhole(publication, publication.as, signal);
  }

  async #sendChanges(publication: Publication, signal: AbortSignal): Promise<number> {
    const { topic, relation, key } = publication;
    const subscription = { name: nameOf(publication), relation, key, holder: process.pid };
    let sent = 0;
    // The first outbox may be left from an earlier run, and then the second holds the news.
    for (let round = 0; round < 2; round++) {
      const outbox = await this.warehouse.fillOutbox(subscription, signal);
      if (outbox === undefined) break;
      const parts = [
        { ...outbox.added, toMessages: rowMessages },
        { ...outbox.removed, toMessages: tombstones },
      ];
      for (const { sql, count, toMessages } of parts.filter((part) => part.count > 0)) {
        for await (const piece of this.warehouse.query(sql, signal)) {
          if (piece.rows.length > 0) await this.send(topic, toMessages(publication, piece), signal);
        }
        sent += count;
      }
      await this.warehouse.clearOutbox(subscription.name, outbox.sequence);
    }
    return sent;
  }

  async #sendWhole(publication: Publication, field: string, signal: AbortSignal): Promise<number> {
    const pieces = this.warehouse.query(
      `select * from ${relationSql(publication.relation)}`,
      signal,
    );
    const result = await collectRows(pieces, MOST_ROWS_IN_ONE + 1);
    if (result.rows.length > MOST_ROWS_IN_ONE) {
      throw new WikiflowError(
        `it has over ${MOST_ROWS_IN_ONE} rows, too many for one message. Publish it with a key.`,
      );
    }
    const value = JSON.stringify({ [field]: rowObjects(result) });
    if (this.#lastWhole.get(nameOf(publication)) === value) return 0;
    await this.send(publication.topic, [{ key: field, value }], signal);
    this.#lastWhole.set(nameOf(publication), value);
    return 1;
  }
}

function nameOf({ topic, relation }: Publication): string {
  return `topic ${topic} ${relationKey(relation)}`;
}
