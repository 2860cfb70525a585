import type { Reject } from '../../landing.js';
import { relationSql } from '../../relation.js';
import { quoteText } from '../sql-text.js';
import type { Tables } from './tables.js';

const NAME = 'wikiflow_rejects';
const COLUMNS = ['origin', 'position', 'reason', 'content'] as const;
const DEFINITION = `(rejected_at timestamp_ntz, ${COLUMNS.map((name) => `${name} varchar`).join(', ')})`;
// Snowflake asks for statements under 1 MB, and takes 16,384 rows in one `values`.
const STATEMENT_BYTES = 512 * 1024;
const STATEMENT_ROWS = 5000;
const KEPT_CHARACTERS = 64 * 1024;

export async function createRejects(tables: Tables): Promise<void> {
  await tables.ensure(tables.own(NAME), DEFINITION);
}

/**
 * Rejects cannot share a commit with streamed rows. They are stored first, so that none is lost,
 * and one that is there already is left out, so that a batch can be sent again.
 */
export async function storeRejects(tables: Tables, rejects: readonly Reject[], now: number) {
  if (rejects.length === 0) return;
  await createRejects(tables);
  const table = relationSql(tables.own(NAME));
  const isSame = COLUMNS.map((name) => `kept.${name} = offered.${name}`).join(' and ');
  for (const rows of statementsOf(rejects)) {
    await tables.execute(`insert into ${table} (rejected_at, ${COLUMNS.join(', ')})
      select to_timestamp_ntz(${Math.floor(now)}, 3), ${COLUMNS.join(', ')}
      from (values ${rows.join(', ')}) as offered (${COLUMNS.join(', ')})
      where not exists (select 1 from ${table} as kept where ${isSame})`);
  }
}

function* statementsOf(rejects: readonly Reject[]): Iterable<string[]> {
  let [rows, bytes]: [string[], number] = [[], 0];
  for (const reject of rejects) {
    const row = `(${COLUMNS.map((name) => quoteText(excerpt(reject[name]))).join(', ')})`;
    bytes += Buffer.byteLength(row);
    rows.push(row);
    if (bytes < STATEMENT_BYTES && rows.length < STATEMENT_ROWS) continue;
    yield rows;
    [rows, bytes] = [[], 0];
  }
  if (rows.length > 0) yield rows;
}

/** The way through UTF-8 mends half a surrogate pair, which the cut may leave. */
function excerpt(text: string): string {
  return Buffer.from(text.slice(0, KEPT_CHARACTERS)).toString();
}
