import { relationSql } from '../../relation.js';
import { rowObjects } from '../../rows.js';
import { quoteText } from '../sql-text.js';
import type { Place } from './place.js';
import type { Tables } from './tables.js';

const NAME = 'wikiflow_checkpoints';
const DEFINITION = `(raw_table varchar, source varchar, token varchar, generation bigint, position varchar, beyond varchar, is_stored boolean)`;

export interface Entry extends Place {
  /** Higher for each later entry of its source. */
  readonly generation: number;
}

/**
 * Places that an offset token cannot hold. An entry is written before its rows are sent, and counts
 * once its token is committed. It is then marked as stored, so that it outlasts the token.
 */
export class Journal {
  readonly #table: string;
  #created: Promise<unknown> | undefined;

  constructor(
    private readonly tables: Tables,
    private readonly rawTableId: string,
  ) {
    this.#table = relationSql(tables.own(NAME));
  }

  /** `token` is the committed token of the source's channel, which may be another source's. */
  async read(source: string, token = ''): Promise<Entry | undefined> {
    const [row] = await this.#run(`select position, beyond, generation from ${this.#table}
      where ${this.#of(source)} and (is_stored or token = ${quoteText(token)})
      order by token = ${quoteText(token)} desc, generation desc limit 1`);
    if (!row) return undefined;
    const beyond = row.beyond ? Buffer.from(String(row.beyond), 'base64') : undefined;
    return { position: String(row.position), beyond, generation: Number(row.generation) };
  }

  async write(source: string, token: string, { position, beyond, generation }: Entry) {
    const texts = [this.rawTableId, source, token, position, beyond?.toString('base64') ?? ''];
    await this.#run(`insert into ${this.#table}
      (raw_table, source, token, position, beyond, generation, is_stored)
      values (${texts.map(quoteText).join(', ')}, ${generation}, false)`);
  }

  async markStored(token: string): Promise<void> {
    await this.#run(`update ${this.#table} set is_stored = true where token = ${quoteText(token)}`);
  }

  async forgetBefore(source: string, generation: number): Promise<void> {
    const isOlder = `${this.#of(source)} and generation < ${generation}`;
    await this.#run(`delete from ${this.#table} where ${isOlder}`);
  }

  #of(source: string): string {
    return `raw_table = ${quoteText(this.rawTableId)} and source = ${quoteText(source)}`;
  }

  async #run(sql: string) {
    try {
      await (this.#created ??= this.tables.ensure(this.tables.own(NAME), DEFINITION));
      return rowObjects(await this.tables.execute(sql));
    } catch (error) {
      this.#created = undefined;
      throw error;
    }
  }
}
