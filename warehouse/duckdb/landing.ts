import { quoteName } from '../../common/sql.js';
import type { Batch, Landing } from '../landing.js';
import { type Relation, relationKey, relationSql } from '../relation.js';
import type { Connection } from './connection.js';
import type { Database } from './database.js';

export function duckDbLanding(database: Database): Landing {
  const rejects: Relation = { schema: database.target.schema, name: 'wikiflow_rejects' };

  const createRawTables = (tables: readonly Relation[]): Promise<void> =>
    database.withConnection(async (connection) => {
      await connection.run(`create table if not exists ${relationSql(rejects)} (
        rejected_at timestamp, origin varchar, position varchar, reason varchar, content varchar)`);
      for (const table of tables) {
        await connection.run(`
          create schema if not exists ${quoteName(table.schema)};
          create table if not exists ${relationSql(table)} (
            record_metadata varchar using compression zstd,
            record_content varchar using compression zstd)`);
      }
    });

  return {
    createRawTables,

    async land(table, batch) {
      await createRawTables([table]);
      await database.transaction(async (connection) => {
        await appendRecords(connection, table, batch);
        for (const { origin, position, reason, content } of batch.rejects) {
          await connection.run(`insert into ${relationSql(rejects)} values (now(), ?, ?, ?, ?)`, [
            origin,
            position,
            reason,
            content,
          ]);
        }
        if (batch.checkpoint === undefined) return;
        const key = [relationKey(table), batch.checkpoint.source];
        await connection.run(
          'delete from _wikiflow.checkpoints where raw_table = ? and source = ?',
          key,
        );
        await connection.run('insert into _wikiflow.checkpoints values (?, ?, ?)', [
          ...key,
          batch.checkpoint.position,
        ]);
      });
    },

    readCheckpoint: (table, source) =>
      database.withConnection(async (connection) => {
        const [row] = await connection.all<{ position: string }>(
          'select position from _wikiflow.checkpoints where raw_table = ? and source = ?',
          [relationKey(table), source],
        );
        return row?.position;
      }),
  };
}

async function appendRecords(connection: Connection, table: Relation, batch: Batch): Promise<void> {
  const appender = await connection.native.createAppender(table.name, table.schema);
  const receivedAt = Date.now();
  for (const { key, content } of batch.records) {
    appender.appendVarchar(JSON.stringify({ CreateTime: receivedAt, key }));
    appender.appendVarchar(content.toString());
    appender.endRow();
  }
  appender.closeSync();
}
