import { inspect } from 'node:util';
import { describe, expect, it } from 'vitest';
import { silentLogger } from '../../../common/log.js';
import type { Model } from '../../../runner/project/graph.js';
import { loadProject } from '../../../runner/project/load-project.js';
import { parseRelation } from '../../../warehouse/relation.js';
import type { Files } from '../../support/folders.js';
import { coreProject, smallProject } from '../../support/project.js';

const OUTPUT = { account: 'org-acct', user: 'u', warehouse: 'wh', database: 'db', schema: 'Mine' };

function profiles(more = {}, name = 'shop') {
  const lines = Object.entries({ type: 'snowflake', ...OUTPUT, ...more })
    .filter(([, value]) => value !== undefined)
    .map(([key, value]) => `      ${key}: ${JSON.stringify(value)}`);
  return { 'profiles.yml': [`${name}:\n  outputs:\n    prod:`, ...lines].join('\n') };
}

async function load(files: Files, output = {}) {
  const warnings: string[] = [];
  const log = { ...silentLogger, warn: (text: string) => void warnings.push(text) };
  const projectDir = smallProject({ ...profiles(output), ...files });
  return { ...(await loadProject({ projectDir, env: {}, log })), warnings };
}

const dynamic = (lag: string, from?: string, more = '') =>
  `-- A model.\n{{ config(materialized='dynamic_table', target_lag='${lag}'${more}) }}\n` +
  (from ? `select * from {{ ref('${from}') }}` : 'select 1 as n');

describe('the profile', () => {
  it('shows no secret, to Jinja or when it is printed', async () => {
    const secrets = ['password', 'token', 'private_key', 'private_key_passphrase'];
    const project = await load({}, Object.fromEntries(secrets.map((key) => [key, 'hunter2'])));
    const { target } = project;
    expect(target.type === 'snowflake' && target.password?.reveal()).toBe('hunter2');
    const jinja = await project.compileInline('{{ target }}');
    expect(jinja).toContain("'schema': 'Mine'");
    expect(jinja).not.toMatch(/password|token|private_key/);
    const printed = [JSON.stringify(target), inspect(target, { depth: 9, showHidden: true })];
    expect([...printed, ...Object.values(target)].join()).not.toContain('hunter2');
  });

  it.each([
    [{ account: 'https://org-acct.snowflakecomputing.com' }, ":5: 'account' must be an identifier"],
    [{ account: 'org-acct.snowflakecomputing.com' }, ":5: 'account' must be an identifier"],
    [{ database: undefined }, "'database' is missing."],
    [{ user: "{{ env_var('UNSET', '') }}" }, ":6: 'user' is empty."],
    [{ private_key: 'a', private_key_path: 'b' }, ':11: give'],
    [{ private_key_path: '-----BEGIN PRIVATE KEY-----' }, 'holds a key, not a path'],
    [{ privat_key_path: 'b' }, "Did you mean 'private_key_path'?"],
    [{ authenticator: 'workload_identity' }, "'authenticator' must be one of"],
    [{ host: 'localhost:80' }, "'host' must be a bare name"],
    [{ port: 70000 }, "'port' must be a whole number"],
  ])('refuses %j', async (output, message) => {
    await expect(load({}, output)).rejects.toThrow(message);
  });
});

describe('names', () => {
  const files = {
    'models/Orders.sql': 'select 1',
    'models/far.sql': "{{ config(database='other', schema='marts') }} select 1",
    'models/kept.sql': "{{ config(quoting={'identifier': true}) }} select 1",
    'models/s.yml':
      'sources: [{name: raw, tables: [{name: a}, {name: b, quoting: {identifier: true}}]}]',
  };
  const ALL = `{{ ref('Orders') }} {{ ref('far') }} {{ ref('kept') }} {{ source('raw', 'a') }} {{ source('raw', 'b') }}`;

  it('resolve as unquoted ones do', async () => {
    const { compileInline, target } = await load(files);
    expect(await compileInline(ALL)).toBe(
      '"MINE"."ORDERS" "OTHER"."MINE_MARTS"."FAR" "MINE"."kept" "RAW"."A" "RAW"."b"',
    );
    expect(parseRelation('events', target)).toEqual({ schema: 'MINE', name: 'EVENTS' });
    expect(parseRelation('raw."events"', target)).toEqual({ schema: 'RAW', name: 'events' });
  });

  it("keep their case under the project's quoting, which does not reach sources", async () => {
    const quoting = 'quoting: {database: true, schema: true, identifier: true}';
    const project = await load({ ...files, 'dbt_project.yml': `name: shop\n${quoting}` });
    expect(project.target).toMatchObject({ database: 'db', schema: 'Mine', warehouse: 'WH' });
    expect(await project.compileInline(ALL)).toBe(
      '"Mine"."Orders" "other"."Mine_marts"."far" "Mine"."kept" "RAW"."A" "RAW"."b"',
    );
  });
});

describe('dynamic tables', () => {
  it("take their own warehouse or the profile's, and need one", async () => {
    const files = {
      'models/a.sql': dynamic('1 minute'),
      'models/b.sql': dynamic('1 minute', 'a', ", snowflake_warehouse='big'"),
    };
    const models = [...(await load(files)).nodes.values()] as Model[];
    expect(models.map(({ materialization }) => materialization)).toMatchObject([
      { snowflakeWarehouse: 'WH' },
      { snowflakeWarehouse: 'BIG' },
    ]);
    await expect(load(files, { warehouse: undefined })).rejects.toThrow(
      /^models\/a.sql:2: a dynamic table needs a 'snowflake_warehouse'[^\n]*$/,
    );
  });

  // https://github.com/dbt-labs/dbt-snowflake/issues/1217
  it('refuse a lag under a minute before Snowflake does', async () => {
    await expect(load({ 'models/a.sql': dynamic('30 seconds') })).rejects.toThrow(
      "models/a.sql:2: Snowflake's shortest target_lag is 60 seconds, not 30 seconds.",
    );
    expect((await load({ 'models/a.sql': dynamic('60 seconds') })).warnings).toEqual([]);
  });

  it('name the line of dbt_project.yml, once, when the lag comes from there', async () => {
    const projectDir = coreProject(profiles({}, 'wikiflow'));
    const vars = '{target_lag: 5 seconds}';
    await expect(loadProject({ projectDir, vars, env: {}, log: silentLogger })).rejects.toThrow(
      /^dbt_project.yml:\d+: Snowflake's shortest[^\n]*$/,
    );
  });

  it("refuse a lag shorter than an upstream's, unless a plain table is between", async () => {
    const chain = (middle: string) => ({
      'models/a.sql': dynamic('5 minutes'),
      'models/b.sql': middle,
      'models/c.sql': dynamic('1 minute', 'b'),
    });
    const view = "select * from {{ ref('a') }}";
    for (const middle of [view, dynamic('downstream', 'a')]) {
      await expect(load(chain(middle))).rejects.toThrow(
        'models/c.sql:2: c has a target_lag of 60 seconds, but it reads a, which has 300 seconds.',
      );
    }
    expect((await load(chain(`{{ config(materialized='table') }} ${view}`))).nodes.size).toBe(3);
  });

  it('warn of a downstream table that nothing scheduled reads', async () => {
    const { warnings } = await load({
      'models/a.sql': dynamic('downstream'),
      'models/b.sql': dynamic('downstream', 'a'),
      'models/read.sql': dynamic('downstream'),
      'models/view.sql': "select * from {{ ref('read') }}",
      'models/reader.sql': dynamic('1 hour', 'view'),
    });
    expect(warnings.map((warning) => warning.split(': its')[0]).sort()).toEqual([
      'models/a.sql:2: Snowflake will never refresh a',
      'models/b.sql:2: Snowflake will never refresh b',
    ]);
  });
});

it('a backslash in a value stays text, in tests and in the shipped macros', async () => {
  const column = `{name: n, data_tests: [{accepted_values: {values: ['a\\']}}]}`;
  const projectDir = coreProject({
    ...profiles({}, 'wikiflow'),
    'models/m.sql': `select {{ text_literal(var('text')) }} as n`,
    'models/m.yml': `models: [{name: m, columns: [${column}]}]`,
  });
  const vars = JSON.stringify({ text: "it's a\\" });
  const project = await loadProject({ projectDir, vars, env: {}, log: silentLogger });
  const compiled = (name: RegExp) =>
    project.compile([...project.nodes.values()].find((node) => name.test(node.name)) as Model);
  expect(await compiled(/^m$/)).toBe(String.raw`select 'it''s a\\' as n`);
  expect(await compiled(/^accepted_values_m_/)).toContain(String.raw`not in ('a\\')`);
});
