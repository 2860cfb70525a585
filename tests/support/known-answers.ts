import { readFileSync } from 'node:fs';
import { expect, type TestContext } from 'vitest';
import { query } from './cli.js';
import { realData } from './real-data.js';

export const EVENT_FILES = [
  'recentchange-2018.sse',
  'recentchange-2021.sse',
  'recentchange-2023.ndjson.gz',
  'recentchange-2024.ndjson',
];

/** Compares a project's tables with what a separate script worked out from the capture `name`. */
export async function expectKnownAnswers(
  context: TestContext,
  name: string,
  project: string,
  options?: Parameters<typeof query>[2],
) {
  const expected = JSON.parse(readFileSync(realData(context, 'expected.json'), 'utf8'))[name];
  const sql = `
    select
      (select count(*) from wikichanges) as events,
      (select count(*) from wikichanges_parsed) as parsed_rows,
      count(*) as domains,
      sum(bot_edits) as bot_edits_total,
      sum(human_edits) as human_edits_total,
      any_value({bot_edits: bot_edits, human_edits: human_edits}) filter (domain = 'en.wikipedia.org') as enwiki,
      (select list({title: title, count: edit_count} order by edit_count desc, title, uri)
       from wikichanges_most_edited) as most_edited
    from wikichanges_bot_edits`;
  const [{ most_edited, ...counts }] = await query(project, sql, options);
  expect(expected).toMatchObject({ ...counts, most_edited: most_edited.map(Object.values) });
}
