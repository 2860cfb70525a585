import { readFileSync } from 'node:fs';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { silentLogger } from '../../common/log.js';
import { packageRoot } from '../../common/package.js';
import { simulatedEvents } from '../../ingest/simulator/simulation.js';
import { loadProject } from '../../runner/project/load-project.js';
import { openTestWarehouse } from '../support/warehouse.js';
import { differenceSql } from './difference.js';

const PARSED = 'wikichanges_parsed';
const RAW = { schema: 'main', name: 'wikichanges' };
const [FIRST_EVENTS, NEW_EVENTS, ROUNDS] = [4000, 400, 2];
const WIKIS = `
  create table wikis as from (values
    ('enwiki', 'English', 'wikipedia', 120000),
    ('dewiki', 'German', 'wikipedia', 18000),
    ('enwiktionary', 'English', 'wiktionary', 2000),
    ('commonswiki', null, 'commons', 37000),
    ('quietwiki', 'Latin', 'wikipedia', 3)
  ) as seed(wiki, language, project, active_editors)`;

const text = readFileSync(new URL('analyst-queries.sql', import.meta.url), 'utf8');
const queries = [...text.matchAll(/^-- name: (\w+)\n([^]*?);$/gm)].map(([, name, sql]) => ({
  name: name!,
  sql: sql!,
}));

const warehouse = await openTestWarehouse();
afterAll(warehouse.close);

/** For each query, what each round of new events led to. */
const rounds = new Map(queries.map(({ name }) => [name, [] as Round[]]));
interface Round {
  readonly action: string | undefined;
  readonly difference: readonly unknown[];
}

async function landEvents(from: number, to: number): Promise<void> {
  const events = [...simulatedEvents({ seed: 3 }, to)].slice(from);
  const records = events.map((json) => ({ content: Buffer.from(json) }));
  await warehouse.land(RAW, { records, rejects: [] });
}

async function shippedParseSql(): Promise<string> {
  const env = { WIKIFLOW_DATABASE: ':memory:' };
  const project = await loadProject({ projectDir: packageRoot(), env, log: silentLogger });
  return project.compile([...project.nodes.values()].find(({ name }) => name === PARSED)!);
}

beforeAll(async () => {
  const parseSql = await shippedParseSql();
  await warehouse.sql(WIKIS);
  await landEvents(0, FIRST_EVENTS);
  await warehouse.define(PARSED, parseSql);
  for (const { name, sql } of queries) {
    await warehouse.define(name, sql, { upstreams: [`main.${PARSED}`] });
  }

  for (let round = 0; round < ROUNDS; round++) {
    // Each round begins with some events that were delivered before, as after a reconnect.
    const landed = FIRST_EVENTS + round * NEW_EVENTS;
    await landEvents(landed - 50, landed + NEW_EVENTS);
    const actions = await warehouse.refresh(...rounds.keys());
    await warehouse.sql(`create or replace table plainly_parsed as ${parseSql}`);
    for (const { name, sql } of queries) {
      const plain = `with ${PARSED} as (from plainly_parsed) from (${sql})`;
      const difference = await warehouse.sql(differenceSql(`from ${name}`, plain));
      rounds.get(name)?.push({ action: actions[name], difference });
    }
  }
}, 180_000);

test.for(queries)('$name equals plain DuckDB after each refresh', async ({ name }) => {
  expect(rounds.get(name)?.flatMap(({ difference }) => difference)).toEqual([]);
  // Two empty results would be equal too.
  expect(await warehouse.sql(`from ${name} limit 1`)).toHaveLength(1);
});

test('at least 95% refresh without reading their whole source', () => {
  const isCheap = ({ action }: Round) => action === 'incremental' || action === 'no_data';
  const costly = [...rounds].filter(([, all]) => !all.every(isCheap)).map(([name]) => name);
  expect(queries.length).toBeGreaterThanOrEqual(45);
  expect(costly.length / queries.length, costly.join(', ')).toBeLessThanOrEqual(0.05);
  expect(costly).toEqual(['typical_page_length']);
});
