import { rmSync } from 'node:fs';
import { join } from 'node:path';
import type { Locator, Page } from 'playwright-core';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { writeFiles } from '../../support/folders.js';
import { openStream, streamServer } from '../../support/stream-server.js';
import { edit, openStage } from './stage.js';

const PATIENT = { timeout: 60_000, interval: 200 };
const MARKUP = '<img src=//127.0.0.1:9/x onerror=alert(1)><b>bold</b>';
const HEBREW = 'ירושלים (עיר)';
// A past noon, so that no run straddles midnight. The models count back from the newest event.
const NOON = Date.UTC(2024, 4, 1, 12) / 1000;

let stage: Awaited<ReturnType<typeof openStage>>;
let page: Page;
const requests: string[] = [];
const faults: string[] = [];

const region = (name: string) => page.getByRole('region', { name, exact: true });
const link = (name: string) => page.getByRole('link', { name, exact: true });
const node = (name: string) =>
  page.locator('.node', { has: page.getByText(name, { exact: true }) });
const textOf = async (locator: Locator) =>
  (await locator.allInnerTexts()).join(' ').replace(/\s+/g, ' ');
const expectText = (locator: Locator, text: string | RegExp) =>
  expect.poll(() => textOf(locator), PATIENT).toMatch(text);
const times = (length: number, make: (index: number) => string) =>
  Array.from({ length }, (_, index) => make(index));

// The tests are one visit, in order.
beforeAll(async () => {
  stage = await openStage();
  page = await stage.browser.newPage({
    viewport: { width: 1400, height: 900 },
    colorScheme: 'dark',
  });
  page.setDefaultTimeout(PATIENT.timeout);
  page.on('request', (request) => requests.push(request.url()));
  page.on('pageerror', (error) => faults.push(error.message));
  page.on(
    'console',
    (line) => /Content.Security.Policy/i.test(line.text()) && faults.push(line.text()),
  );
  await stage.ready();
  await page.goto(stage.origin);
});
afterAll(() => stage?.close());

test('Live starts empty, and its numbers follow the stream without a reload', async () => {
  await expectText(page.getByRole('main'), 'No events yet');
  await stage.send(times(30, (second) => edit('en', 'Steady', NOON + second)));
  await expectText(region('Today'), /^Changes 30 .* By humans 30 .* Net growth \+300 B/);
  await stage.send(times(10, () => edit('de', 'Robot', NOON + 5)));
  await expectText(region('Today'), /^Changes 40 .* By bots 10 25% .* Net growth \+400 B/);
  await expectText(region('Most edited'), 'Steady en.wikipedia 30 Robot de.wikipedia 10');
  await expectText(region('Humans and bots'), 'en.wikipedia.org 30 0 de.wikipedia.org 0 10');
  await expectText(region('Wikis'), 'English Wikipedia 30 +300 B');
  await expectText(region('Trending'), 'Steady en.wikipedia 30 30');
  await expectText(page.getByRole('main'), 'Everything here counts back from 2024-05-01 12:00:29');
});

test('the chart gives its values to keys and the pointer, and its range is in the address', async () => {
  const chart = region('Edit rate');
  await expectText(chart, 'Humans 1 Bots 0 2024-05-01 12:00:27');
  await chart.getByRole('img').press('Home');
  await expectText(chart, '12:00:00 UTC');
  for (let second = 1; second <= 5; second++) await page.keyboard.press('ArrowRight');
  await expectText(chart, 'edits per second Humans 1 Bots 10 2024-05-01 12:00:05');
  await chart.getByRole('img').hover({ position: { x: 60, y: 60 } });
  await expectText(chart, 'Humans 1 Bots 0 2024-05-01 12:00:00');
  await link('1 h').press('Enter');
  await page.reload();
  await expectText(chart, 'edits per minute Humans 30 Bots 10');
});

test("a stranger's title stays text, and only a web address becomes a link", async () => {
  await stage.send([
    edit('en', MARKUP, NOON),
    edit('en', 'Trap', NOON, { uri: 'javascript:alert(1)' }),
    edit('he', HEBREW, NOON),
  ]);
  const pages = region('Most edited');
  await expectText(pages, HEBREW);
  expect(await textOf(pages)).toContain(MARKUP);
  expect(await pages.locator('img, b').count()).toBe(0);
  expect(await pages.getByText('Trap').evaluate(({ tagName }) => tagName)).toBe('SPAN');
  expect(await pages.getByText('Steady').getAttribute('href')).toBe(
    'https://en.wikipedia.org/wiki/Steady',
  );
  expect(await pages.getByText(HEBREW).evaluate((title) => title.matches(':dir(rtl)'))).toBe(true);
});

test('the lead in a battle passes to the language that surges', async () => {
  await link('Battle').click();
  await page.getByLabel('Language on the right').selectOption({ label: 'Hebrew' });
  expect(page.url()).toContain('left=enwiki&right=hewiki');
  const surge = (language: string, from: number) =>
    times(60, (index) => edit(language, 'Surge', from + Math.floor(index / 6)));
  await stage.send(surge('en', NOON + 30));
  await expectText(region('Battle'), /\+\d\.\d\d .* English leads .* −0\.\d\d/);
  await stage.send(surge('he', NOON + 60));
  await expectText(region('Battle'), /−\d\.\d\d .* Hebrew leads .* \+\d+\.\d\d/);
  await expectText(region('Score'), /English −\d\.\d\d Hebrew \+\d+\.\d\d/);
});

test('the graph shows freshness and rejects, and a node opens by keyboard', async () => {
  await link('Pipeline').click();
  await stage.send(['{"cut short']);
  await expectText(region('Ingest'), /Stored 163 .* Rejected 1 /);
  await expectText(node('wiki_stats'), /lag [\d.]+ s of 1 s .* 3 rows [\d.]+% in target/);
  const [parent, child] = [
    await node('wikichanges_parsed').boundingBox(),
    await node('wiki_stats').boundingBox(),
  ];
  expect(parent.x + parent.width).toBeLessThan(child.x);

  await node('wiki_stats').press('Enter');
  const sheet = page.getByRole('dialog', { name: 'wiki_stats' });
  const tabs = {
    Rows: 'dewiki 10 100',
    Columns: /num_edits bigint \w/,
    SQL: "{{ ref('",
    Plan: 'aggregate',
    Tests: 'unique',
    History: /UTC (incremental|no data) [\d,]+ ms/,
  };
  for (const [tab, text] of Object.entries(tabs)) {
    await link(tab).click();
    await expectText(sheet, text);
  }
  await page.keyboard.press('Escape');
  await expectText(page.locator('.node:focus'), /^wiki_stats/);
});

test('a saved model appears, and a broken one shows its error', async () => {
  const save = (column: string) =>
    writeFiles(stage.folder, {
      'models/titles.sql': `{{ config(materialized='dynamic_table', target_lag='1 second') }}
        select distinct ${column} from {{ ref('wikichanges_parsed') }}`,
    });
  save('title');
  await expectText(node('titles'), '6 rows');
  await node('titles').click();
  await expectText(page.getByRole('dialog'), MARKUP);
  save('no_such_column');
  await expectText(page.getByRole('dialog').locator('.notice'), 'no_such_column');
  await page.getByRole('button', { name: 'Close' }).click();
  await expectText(node('titles'), 'failed');
  rmSync(join(stage.folder, 'models/titles.sql'));
});

test('the theme follows the system until it is switched', async () => {
  const theme = () => page.locator('html').getAttribute('data-theme');
  expect(await theme()).toBe('dark');
  await page.getByRole('button', { name: 'Switch to the light theme' }).click();
  await page.reload();
  await expect.poll(theme).toBe('light');
});

test('no view is wider than a phone', async () => {
  await page.setViewportSize({ width: 360, height: 740 });
  for (const [view, text] of Object.entries({
    Live: MARKUP,
    Battle: 'z-score',
    Pipeline: 'reads',
  })) {
    await link(view).click();
    await expectText(page.getByRole('main'), text);
    expect(await page.evaluate('document.documentElement.scrollWidth'), view).toBe(360);
  }
});

test('a status of simulated events and a late table raises both banners', async () => {
  const status = await (await fetch(`${stage.origin}/api/status`)).json();
  const late = { ...status.models[0], lag_seconds: 60 };
  const body = `event: status\ndata: ${JSON.stringify({ ...status, simulated: true, models: [late] })}\n\n`;
  const other = await stage.browser.newPage();
  // A real stream that stays open, so that the page is not also disconnected.
  const { url } = await streamServer((response) => {
    response.setHeader('access-control-allow-origin', '*');
    openStream(response).write(body);
  });
  await other.route('**/api/events*', (route) => route.continue({ url }));
  await other.goto(stage.origin);
  await expectText(other.getByRole('main'), new RegExp(`Simulated events.* Stale.* ${late.model}`));
  await other.close();
});

test('the page says when the server is gone, and comes back to a project without its models', async () => {
  await stage.kill();
  await expectText(page.getByRole('main'), /Disconnected\. .* What you see is from/);
  rmSync(join(stage.folder, 'models'), { recursive: true });
  writeFiles(stage.folder, { 'models/answer.sql': 'select 42 as n' });
  stage.serve();
  await expectText(node('answer'), 'not built');
  expect(await textOf(page.getByRole('main'))).not.toContain('Disconnected');
  for (const [view, model] of Object.entries({ Live: 'daily_counters', Battle: 'wiki_battle' })) {
    await link(view).click();
    await expectText(page.getByRole('main'), `this project lacks wiki_present and ${model}`);
  }
});

test('the visit raised no error, and asked nothing of another origin', () => {
  expect(faults).toEqual([]);
  expect(new Set(requests.map((url) => new URL(url).origin))).toEqual(new Set([stage.origin]));
});
