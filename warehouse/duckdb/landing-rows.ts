import type { RawRecord, Reject } from '../landing.js';
import { type Relation, relationSql } from '../relation.js';
import type { Connection } from './connection.js';

/** A control character, which JSON never holds unescaped. */
const SEPARATOR = 0x1e;

/**
 * Appends rows by binding a whole column as one value, which SQL splits again. That is about twice
 * as fast as the appender, and leaves the work to DuckDB's threads instead of the event loop.
 */
export class RowWriter {
  /** Reused, since binding copies it and large buffers are slow to allocate and to collect. */
  #joined = Buffer.alloc(0);

  async appendRecords(
    connection: Connection,
    table: Relation,
    records: readonly RawRecord[],
  ): Promise<void> {
    if (records.length === 0) return;
    const CreateTime = Date.now();
    const isUniform = records.every(({ key, metadata }) => (key ?? metadata) === undefined);
    const metadata = (isUniform ? records.slice(0, 1) : records).map(
      ({ key, metadata }) =>
        metadata ?? JSON.stringify({ CreateTime, key: key && wellFormed(key) }),
    );
    await this.#run(
      connection,
      `insert into ${relationSql(table)}
       select metadata, nullif(content, '')
       from (select ${isUniform ? 'decode($1)' : split('$1')} as metadata, ${split('$2')} as content)`,
      [
        [Buffer.from(metadata.join(String.fromCharCode(SEPARATOR)))],
        records.map(({ content }) => content),
      ],
    );
  }

  async appendRejects(
    connection: Connection,
    table: Relation,
    rejects: readonly Reject[],
  ): Promise<void> {
    if (rejects.length === 0) return;
    const rows = rejects.map(({ origin, position, reason, content }) =>
      toJson([origin, position, reason, content].map(wellFormed)),
    );
    await this.#run(
      connection,
      `insert into ${relationSql(table)}
       select now() at time zone 'UTC', reject ->> 0, reject ->> 1, reject ->> 2, reject ->> 3
       from (select ${split('$1')} as reject)`,
      [rows],
    );
  }

  async #run(connection: Connection, sql: string, columns: readonly Buffer[][]): Promise<void> {
    const statement = await connection.attempt(() => connection.native.prepare(sql));
    try {
      columns.forEach((values, index) => statement.bindBlob(index + 1, this.#join(values)));
      await connection.attempt(() => statement.run());
    } finally {
      statement.destroySync();
    }
  }

  #join(values: readonly Buffer[]): Buffer {
    const size = values.reduce((sum, { length }) => sum + length + 1, 0);
    if (size > this.#joined.length) this.#joined = Buffer.allocUnsafe(Math.ceil(size * 1.25));
    let length = 0;
    for (const value of values) {
      this.#joined.set(value, length);
      length += value.length;
      this.#joined[length++] = SEPARATOR;
    }
    return this.#joined.subarray(0, length - 1);
  }
}

function split(parameter: string): string {
  return `unnest(string_split(decode(${parameter}), chr(${SEPARATOR})))`;
}

function toJson(value: unknown): Buffer {
  return Buffer.from(JSON.stringify(value));
}

/** `JSON.stringify` would escape half a surrogate pair, which DuckDB's JSON functions refuse. */
function wellFormed(text: string): string {
  return text.replace(/\p{Surrogate}/gu, '\ufffd');
}
