import { createHash } from 'node:crypto';
import { quoteName } from '../../../common/sql.js';
import { type Changes, list, sameIn } from '../../../incremental/maintain/flow.js';
import { inputColumn } from '../../../incremental/maintain/run-plan.js';
import { OwnedTables } from '../dynamic/storage.js';
import type { Transaction } from '../dynamic/transaction.js';

export interface Counts {
  readonly added: number;
  readonly removed: number;
}

export function subscriberTables(transaction: Transaction, name: string): OwnedTables {
  // Names of tables ignore case, and those of topics and folders do not.
  const digest = createHash('sha256').update(name).digest('hex').slice(0, 16);
  return new OwnedTables(transaction, `subscriber ${digest}`);
}

/**
 * The digest and key of every row that a subscriber has been sent. With them, a rebuilt model
 * sends only what differs. Rows come in with their columns named by `inputColumn`.
 */
export class SentRows {
  readonly #sent: string;
  readonly #ids: readonly string[];
  readonly #keyIds: readonly string[];
  readonly #digest: string;

  constructor(
    private readonly transaction: Transaction,
    private readonly tables: OwnedTables,
    private readonly columns: readonly string[],
    private readonly key: readonly string[],
  ) {
    this.#sent = tables.name('sent');
    this.#ids = columns.map((_, place) => inputColumn(place));
    this.#keyIds = key.map((name) => inputColumn(columns.indexOf(name)));
    this.#digest = `unhex(sha256(json_array(${list(this.#ids)})))`;
  }

  async start(rows: string): Promise<Counts> {
    await this.tables.dropAll();
    await this.#run(`create table ${this.#sent} as ${this.#recordOf(rows)} limit 0`);
    return this.#addOnly(rows);
  }

  follow({ sql, hasDeletes }: Changes): Promise<Counts> {
    if (!hasDeletes) return this.#addOnly(sql);
    return this.#apply(`select ${this.#digest} as digest, _sign from ${sql}`, sql);
  }

  compareWith(rows: string): Promise<Counts> {
    const both = `select ${this.#digest} as digest, _sign from ${rows} union all select digest, -1 from ${this.#sent}`;
    return this.#apply(both, rows);
  }

  async #addOnly(rows: string): Promise<Counts> {
    return {
      added: await this.#add(rows),
      removed: await this.#remove(`(from ${this.#sent} limit 0)`),
    };
  }

  /** `signed` gives digests with signs, and `rows` holds every row that one of them adds. */
  async #apply(signed: string, rows: string): Promise<Counts> {
    await this.#run(`
      create temp table difference as
      select digest, sum(_sign) as net from (${signed}) group by digest having net <> 0`);
    const copies = (from: string, sign: 1 | -1): string => `
      from (${from}) join (from temp.difference where sign(net) = ${sign}) using (digest)
      qualify row_number() over (partition by digest) <= abs(net)`;

    await this.#run(
      `create temp table gone as ${copies(`select rowid as place, * from ${this.#sent}`, -1)}`,
    );
    await this.#run(`delete from ${this.#sent} where rowid in (select place from temp.gone)`);
    const added = await this.#add(
      `(${copies(`select *, ${this.#digest} as digest from ${rows} where _sign > 0`, 1)})`,
    );
    const keyless = `(from temp.gone as a anti join ${this.#sent} as b on ${sameIn('a', 'b', this.#keyIds)})`;
    return { added, removed: await this.#remove(keyless) };
  }

  async #add(rows: string): Promise<number> {
    const added = this.tables.name('added');
    const named = this.columns.map((name, place) => `${inputColumn(place)} as ${quoteName(name)}`);
    const count = await this.#run(
      `create or replace table ${added} as select ${list(named)} from ${rows}`,
    );
    await this.#run(
      `insert into ${this.#sent} ${this.#recordOf(`${added} as added(${list(this.#ids)})`)}`,
    );
    return count;
  }

  #remove(gone: string): Promise<number> {
    const named = this.key.map((name, i) => `${this.#keyIds[i]} as ${quoteName(name)}`);
    const keys =
      named.length === 0 ? 'select 1 limit 0' : `select distinct ${list(named)} from ${gone}`;
    return this.#run(`create or replace table ${this.tables.name('removed')} as ${keys}`);
  }

  #recordOf(rows: string): string {
    return `select ${list(`${this.#digest} as digest`, this.#keyIds)} from ${rows}`;
  }

  #run(sql: string): Promise<number> {
    return this.transaction.connection.run(sql);
  }
}
