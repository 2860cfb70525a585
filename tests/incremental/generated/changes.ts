import { quoteText } from '../../../common/sql.js';
import type { Random } from '../../../ingest/simulator/random.js';
import { Expressions } from './expressions.js';

/** A change to a base table. */
export type Change = { readonly table: string } & (
  | { readonly kind: 'insert' | 'delete' | 'update' | 'replace'; readonly sql: string }
  | { readonly kind: 'land'; readonly events: readonly string[] }
  | { readonly kind: 'prune'; readonly receivedBefore: number }
);

/** Plain inserts into the raw table claim a time of receipt below this. */
const OLD_TIMES = 4;
const END_OF_TIME = Date.UTC(9000, 0);

/** So few values that NULL keys, equal rows and emptied groups are common. */
function randomRows(random: Random, count: number) {
  const rows = Array.from({ length: count }, () => ({
    a: random.pick([0, 1, 1, 2, null]),
    b: random.pick([-1, 0, 1, 2, 2, null]),
    s: random.pick(['p', 'p', 'P', '', null]),
    x: random.pick([-1.5, 0, 0.25, 2, null]),
  }));
  return random.chance(0.3) ? [...rows, ...rows.slice(0, 1)] : rows;
}

export function insertRows(random: Random, table: string, count: number): Change {
  const literal = (value: unknown) => (typeof value === 'string' ? quoteText(value) : `${value}`);
  const rows = randomRows(random, count).map((row) => Object.values(row).map(literal).join(', '));
  return { kind: 'insert', table, sql: `insert into ${table} values (${rows.join('), (')})` };
}

export function changeTable(random: Random, table: string): Change {
  if (random.chance(0.5)) return insertRows(random, table, 1 + random.below(3));
  const e = new Expressions(random);
  const some = `where ${e.oneOf(e.predicate(), `a = ${random.below(3)}`, 'a is null')}`;
  const assignment = e.oneOf('a = b', 'b = b + 1', 's = null', 'x = x + 0.5', 'a = a');
  const [kind, sql] = random.pick([
    ['delete', `delete from ${table} ${some}`],
    ['delete', `delete from ${table} ${some}`],
    // One of several equal rows, at times.
    ['delete', `delete from ${table} where rowid = (select min(rowid) from ${table})`],
    ['delete', e.oneOf(`delete from ${table}`, `delete from ${table} where b = 2`)],
    ['update', `update ${table} set ${assignment} ${some}`],
    ['update', `update ${table} set ${assignment} ${some}`],
    ['insert', `insert into ${table} from ${table} order by all limit 2`],
    ['replace', `create or replace table ${table} as from ${table} ${some}`],
  ] as const);
  return { kind, table, sql };
}

export function addEvents(random: Random, table: string, count: number): Change {
  const events = randomRows(random, count).map((row) => JSON.stringify(row));
  if (random.chance(0.4)) return { kind: 'land', table, events };
  const rows = events.map((json) => `('{"CreateTime":${random.below(OLD_TIMES)}}', '${json}')`);
  return { kind: 'insert', table, sql: `insert into ${table} values ${rows.join(', ')}` };
}

export function changeRawTable(random: Random, table: string): Change {
  if (random.chance(0.6)) return addEvents(random, table, 1 + random.below(3));
  if (random.chance(0.8)) {
    const receivedBefore = random.chance(0.15) ? END_OF_TIME : 1 + random.below(OLD_TIMES);
    return { kind: 'prune', table, receivedBefore };
  }
  const sql = random.pick([
    `delete from ${table} where record_content like '%"a":1%'`,
    `update ${table} set record_content = replace(record_content, '"b":2', '"b":0')`,
  ]);
  return { kind: 'replace', table, sql };
}
