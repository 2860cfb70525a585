import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { tempFolder } from '../support/folders.js';
import { freshClone, shell } from './fresh-clone.js';
import { IS_FULL } from './size.js';

const EVENTS = [
  { meta: { id: 'a', dt: '2024-01-31T08:00:00Z', domain: 'en.wikipedia.org' }, bot: true },
  { meta: { id: 'b', dt: '2024-01-31T08:00:01Z', domain: 'en.wikipedia.org' }, bot: false },
  { meta: { id: 'c', dt: '2024-01-31T08:00:02Z', domain: 'en.wikipedia.org' }, bot: false },
].map((event) => JSON.stringify({ ...event, type: 'edit', title: 'Oslo', wiki: 'enwiki' }));

async function expectToWorkWhenInstalledFrom(spec: string) {
  const home = tempFolder({ 'package.json': '{}' });
  await shell(home, 'npm', 'install', '--no-audit', '--no-fund', '--prefer-offline', spec);
  const wikiflow = join(home, 'node_modules/.bin/wikiflow');

  const project = tempFolder();
  await shell(project, wikiflow, 'init', '.');
  writeFileSync(join(project, 'events.ndjson'), EVENTS.join('\n'));
  await shell(project, wikiflow, 'ingest', 'events.ndjson');
  await shell(project, wikiflow, 'build');
  const sql = 'select * from wikichanges_bot_edits';
  expect(JSON.parse(await shell(project, wikiflow, 'query', sql, '--format', 'json'))).toEqual([
    { domain: 'en.wikipedia.org', bot_edits: 1, human_edits: 2 },
  ]);
}

test.runIf(IS_FULL)('init, ingest and build work when installed from npm pack', async () => {
  const clone = await freshClone();
  const [{ filename }] = JSON.parse(await shell(clone, 'npm', 'pack', '--json'));
  await expectToWorkWhenInstalledFrom(join(clone, filename));
});

test.runIf(IS_FULL)('init, ingest and build work when installed from a git URL', async () => {
  await expectToWorkWhenInstalledFrom(`git+${pathToFileURL(await freshClone())}`);
});
