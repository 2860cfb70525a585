import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { query, succeed, wikiflow } from '../support/cli.js';
import { tempFolder } from '../support/folders.js';

test('makes a project that builds, and says what to run next', async () => {
  const parent = tempFolder();
  const advice = await succeed(parent, ['init', 'my projects/wiki']);
  expect(advice).toContain('cd "my projects/wiki"\n  wikiflow up');

  const project = join(parent, 'my projects/wiki');
  expect(readdirSync(project)).toEqual(
    expect.arrayContaining(['.env.example', '.gitignore', 'macros', 'models', 'profiles.yml']),
  );
  await succeed(project, ['build']);
  expect(await query(project, 'select count(*) as n from wikichanges_parsed')).toEqual([{ n: 0 }]);
  expect(readdirSync(join(project, 'data'))).toContain('wikiflow.duckdb');
});

test('the profile takes its database from WIKIFLOW_DATABASE', async () => {
  const project = tempFolder({ '.env': 'WIKIFLOW_DATABASE=other.duckdb\n' });
  await succeed(project, ['init', '.']);
  expect(await query(project, 'select current_database() as name')).toEqual([{ name: 'other' }]);
});

test("keeps the user's own files, and says so", async () => {
  const project = tempFolder({ '.gitignore': 'mine\n' });
  const { status, stderr } = await wikiflow(project, ['init', '.']);
  expect(status).toBe(0);
  expect(stderr).toContain('.gitignore exists already');
  expect(readFileSync(join(project, '.gitignore'), 'utf8')).toBe('mine\n');
});

test('adds nothing to a folder that is a project already', async () => {
  const project = tempFolder({ 'dbt_project.yml': 'name: mine\n' });
  const { status, stderr } = await wikiflow(project, ['init', '.']);
  expect(status).toBe(2);
  expect(stderr).toContain('already holds a project');
  expect(readdirSync(project)).toEqual(['dbt_project.yml']);
});

test('names the cause when the folder cannot be made', async () => {
  const { status, stderr } = await wikiflow(tempFolder({ notes: '' }), ['init', 'notes']);
  expect(status).toBe(2);
  expect(stderr).toMatch(/cannot create a project in .*notes: ENOTDIR/);
});
