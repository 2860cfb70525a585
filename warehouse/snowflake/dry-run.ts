import { UsageError } from '../../common/errors.js';
import type { Relation } from '../relation.js';
import type { Ddl } from './ddl.js';
import { onlyReads } from './sql-text.js';
import { createRejects } from './streaming/rejects.js';
import { Tables } from './streaming/tables.js';

/** `createRawTables` for a dry run. */
export async function rehearseRawTables(ddl: Ddl, relations: readonly Relation[]): Promise<void> {
  const { target, execute } = ddl.session;
  const tables = new Tables(target, (sql) =>
    onlyReads(sql) ? execute(sql) : ddl.run(sql).then(() => ({ columns: [], rows: [] })),
  );
  // Each looks for its table afterwards, and here it is no fault that there is none.
  const notFound = (error: unknown): void => {
    if (!(error instanceof UsageError)) throw error;
  };
  await createRejects(tables).catch(notFound);
  for (const relation of relations)
    await tables.ensureRaw(tables.resolve(relation)).catch(notFound);
}
