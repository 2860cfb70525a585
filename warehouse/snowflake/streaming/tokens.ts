import { randomBytes } from 'node:crypto';
import type { Logger } from '../../../common/log.js';
import { relationSql } from '../../relation.js';
import { quoteText } from '../sql-text.js';
import { Journal } from './journal.js';
import type { Place } from './place.js';
import { partitionOf, sharesChannel } from './sources.js';
import type { Table, Tables } from './tables.js';

/** Snowflake states no limit, but a token travels twice in a URL. */
const LONGEST_POSITION_BYTES = 400;

/** A place, and where it stands in the journal if it is there. */
export interface Mark extends Place {
  readonly generation?: number;
}

export interface Token {
  readonly text: string;
  /** Only for a token that stands for a journal entry. */
  readonly generation?: number;
}

/**
 * Turns places into offset tokens and back. A token is `ID:POSITION`, or just the ID of a journal
 * entry. IDs are random, so a writer can tell its own commits from any other's.
 */
export class Tokens {
  readonly #journal: Journal;
  readonly #warned = new Set<string>();

  constructor(
    private readonly tables: Tables,
    private readonly table: Table,
    tableId: string,
    private readonly log: Logger,
  ) {
    this.#journal = new Journal(tables, tableId);
  }

  async issue(source: string, place: Place, generation: number): Promise<Token> {
    const id = randomBytes(9).toString('hex');
    const fits = !place.beyond && Buffer.byteLength(place.position) <= LONGEST_POSITION_BYTES;
    if (fits && !sharesChannel(source)) return { text: `${id}:${place.position}` };
    await this.#journal.write(source, id, { ...place, generation });
    return { text: id, generation };
  }

  /** The place of a source whose channel has `token` committed. */
  async read(source: string, token: string | undefined): Promise<Mark> {
    if (token?.includes(':')) return { position: token.slice(token.indexOf(':') + 1) };
    if (token === undefined && !sharesChannel(source)) return this.#fromRows(source);
    return (await this.#journal.read(source, token)) ?? { position: '' };
  }

  /** Keeps what a committed token stands for, before another source's takes its place. */
  async keep(token: string): Promise<void> {
    await this.#journal.markStored(token);
  }

  /** The same, for one of our own, whose source's earlier entries are then of no use. */
  async settle(source: string, { text, generation }: Token): Promise<void> {
    if (generation === undefined) return;
    await this.#journal.markStored(text);
    await this.#journal.forgetBefore(source, generation);
  }

  /** Snowflake drops a channel that is idle for 30 days, but a partition's rows show its offset. */
  async #fromRows(source: string): Promise<Mark> {
    const origin = partitionOf(source);
    if (!origin || (await this.tables.find(this.table))?.isEmpty) return { position: '' };
    const { topic, partition } = origin;
    const number = (key: string): string => `as_integer(record_metadata['${key}'])`;
    const { rows } = await this.tables.execute(`select ${number('offset')} + 1
      from ${relationSql(this.table)}
      where as_varchar(record_metadata['topic']) = ${quoteText(topic)}
        and ${number('partition')} = ${partition}
      order by ${number('SnowflakeConnectorPushTime')} desc nulls last, 1 desc limit 1`);
    const position = String(rows[0]?.[0] ?? '');
    if (position !== '' && !this.#warned.has(source)) {
      this.#warned.add(source);
      this.log.warn(
        `topic ${topic}, partition ${partition} has no channel, but ${this.table.name} has rows ` +
          `of it. Going on after the newest, from offset ${position}.`,
      );
    }
    return { position };
  }
}
