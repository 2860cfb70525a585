import { expect, test } from 'vitest';
import { START, edit, shippedModels } from './shipped.js';
import { battle } from './without-sql.js';

const YEAR = 365 * 86_400;
const LATELY = [
  'wiki_present',
  'wiki_battle',
  'wiki_battle_seconds',
  'trending_pages',
  'edit_wars',
];
const seconds = (count: number) => Array.from({ length: count }, (_, second) => second);

/** Edits to one page in a row, each as its editor and the size that it left. */
function history(title: string, from: number, steps: [string, number][], more = {}) {
  return steps.map(([user, size], step) =>
    edit('en', from + step, {
      title,
      user,
      length: { old: steps[step - 1]?.[1] ?? 100, new: size },
      revision: { old: 10 * from + step, new: 10 * from + step + 1 },
      ...more,
    }),
  );
}
const WAR: [string, number][] = [
  ['Ada', 150],
  ['Bo', 100],
  ['Ada', 150],
  ['Bo', 100],
];

test('a burst wins the battle, a steady wiki scores 0, and outliers change nothing', async () => {
  const { add, sql } = await shippedModels({ battle_baseline_seconds: 100 });
  expect(await sql('from wiki_present')).toEqual([{ present_at: null, today: null }]);
  for (const model of [...LATELY.slice(1), 'wiki_stats', 'wiki_directory', 'daily_counters'])
    expect(await sql(`from ${model}`), model).toEqual([]);

  await add([edit('de', 0)]);
  expect(await sql('from wiki_battle')).toMatchObject([{ score: 0, baseline_seconds: 0 }]);

  const events = [
    ...seconds(150).map((second) => edit('de', second + 0.5)),
    ...seconds(15).map((tens) => edit('xx', tens * 10)),
    ...seconds(30).map(() => edit('xx', 145)),
    ...seconds(30).map((second) => edit('fr', 60 + second)),
    edit('it', 49.9),
    ...history('Tea', 120, WAR),
  ];
  await add(events);
  const scores = battle(events, 100);
  const scored = (wiki: string) => ({ wiki, score: expect.closeTo(scores.get(wiki).at(-1), 9) });
  expect(await sql('from wiki_battle order by rank')).toMatchObject([
    { ...scored('xxwiki'), language: 'xx', recent_edits: 32 },
    { wiki: 'dewiki', language: 'German', score: 0, baseline_mean: 1, baseline_seconds: 99 },
    scored('enwiki'),
    { ...scored('frwiki'), recent_edits: 0, scored_at: '2024-08-22T12:02:29.000Z' },
  ]);

  const everything = () => Promise.all(LATELY.map((model) => sql(`from ${model} order by all`)));
  const before = await everything();
  expect(before.map((rows) => rows.length)).not.toContain(0);
  await add([-8 * YEAR, 500 * YEAR].flatMap((second) => [edit('de', second), edit('nl', second)]));
  expect(await everything()).toEqual(before);
});

test('trends are people editing articles, and a war takes reverts on both sides', async () => {
  const { add, sql } = await shippedModels();
  const by = (title: string, users: string[], more = {}, second = 4000) =>
    users.map((user) => edit('he', second, { title, user, ...more }));
  await add([
    ...by('Crowd', ['a', 'b', 'c']),
    ...by('Solo', ['a', 'a', 'a', 'a']),
    ...by('Stale', ['a', 'b', 'c', 'd'], {}, 3100),
    ...by('Bots', ['a', 'b'], { bot: true }),
    ...by('Talk:Crowd', ['a', 'b'], { namespace: 1 }),
    ...by('Deleted', ['a', 'b'], { type: 'log' }),
    ...by('Q1', ['a'], { meta: { dt: edit('en', 4000).meta.dt, domain: 'www.wikidata.org' } }),
    ...history('Long over', 100, WAR),
    ...history('Talk:Tea', 1000, WAR, { namespace: 1 }).reverse(),
    ...history('Vandalised', 1100, [
      ['Vandal', 5],
      ['Bo', 100],
      ['Vandal', 7],
      ['Bo', 100],
    ]),
    ...history('Second thoughts', 1200, [
      ['Ada', 150],
      ['Ada', 100],
      ['Bo', 120],
      ['Bo', 100],
    ]),
    ...history('Same size', 1300, [
      ['Ada', 100],
      ['Bo', 100],
      ['Ada', 100],
    ]),
  ]);
  expect(await sql('from trending_pages order by rank')).toMatchObject([
    { title: 'Crowd', editors: 3, edits: 3, delta_len: 30, language: 'Hebrew', direction: 'rtl' },
    { title: 'Solo', editors: 1, edits: 4 },
  ]);
  expect(await sql('from edit_wars')).toMatchObject([
    { rank: 1, title: 'Talk:Tea', namespace_name: 'Talk', reverts: 3, reverters: 2 },
  ]);
});

test('a window that is not a whole number is refused by name', async () => {
  await expect(shippedModels({ trending_minutes: '1 hour' })).rejects.toThrow(
    "the variable 'trending_minutes' must be a whole number",
  );
});

test('an edit that straggles in from before the live reading does not stretch the baseline', async () => {
  const { add, sql } = await shippedModels();
  const now = Math.floor((Date.now() - START) / 1000);
  await add(seconds(10).map((second) => edit('de', now - second)));
  await add([edit('de', now - 600)]);
  expect(await sql('from wiki_battle')).toMatchObject([{ score: 0, baseline_seconds: 9 }]);
});
