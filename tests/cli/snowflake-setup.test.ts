import { generateKeyPairSync } from 'node:crypto';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { run as debug } from '../../cli/commands/debug.js';
import { run as setup } from '../../cli/commands/setup.js';
import { type Files, tempFolder } from '../support/folders.js';
import { inProcess } from '../support/in-process.js';
import { smallProject } from '../support/project.js';
import { answerFromGrants } from '../support/snowflake/grants.js';
import { PASSWORD, type SnowflakeServer, startSnowflake } from '../support/snowflake/server.js';

const other = generateKeyPairSync('rsa', { modulusLength: 2048 });
const OTHER_PRIVATE = other.privateKey.export({ type: 'pkcs8', format: 'pem' });
const OTHER_PUBLIC = other.publicKey.export({ type: 'spki', format: 'der' }).toString('base64');
const WIDE = {
  'models/a.sql': `{{ config(materialized='dynamic_table', target_lag='1 hour', schema='marts', snowflake_warehouse='big') }}
    select * from {{ source('crm', 'people') }}`,
  'models/s.yml': `sources: [{name: crm, database: '"their.db"', tables: [{name: people}]}]`,
};

let server: SnowflakeServer;
beforeAll(async () => void (server = await startSnowflake()));
afterAll(() => server.close());

function project(output = {}, files: Files = {}) {
  const names = { warehouse: 'wh', database: 'db', ...output };
  return inProcess(smallProject({ 'profiles.yml': server.profile('shop', names), ...files }));
}

describe('setup', () => {
  test('grants what the project uses and no more, without connecting', async () => {
    const { stdout } = await project({ private_key: OTHER_PRIVATE }, WIDE)(setup, {});
    const building = 'usage, create table, create view, create dynamic table';
    expect(stdout.match(/(?<=^grant ).+(?= to role "WIKIFLOW";)/gm)).toEqual([
      'usage on warehouse "WH"',
      'usage on warehouse "BIG"',
      'usage on database "DB"',
      `${building} on schema "DB"."PUBLIC"`,
      `${building} on schema "DB"."PUBLIC_MARTS"`,
      'usage on database "their.db"',
      'usage on schema "their.db"."CRM"',
      'select on table "their.db"."CRM"."PEOPLE"',
    ]);
    expect(stdout).toContain('create schema if not exists "DB"."PUBLIC_MARTS";');
    expect(stdout).not.toMatch(/^create .*their/m);
    expect(stdout).toContain(`rsa_public_key = '${OTHER_PUBLIC}';`);
    expect(server.requests).toEqual([]);
  });

  test('needs only flags and a public key, and names stay names', async () => {
    const folder = tempFolder({ 'k.pub': other.publicKey.export({ type: 'spki', format: 'pem' }) });
    const flags = { publicKey: join(folder, 'k.pub'), user: 'a"; drop', role: '"Mixed"' };
    const { stdout } = await inProcess(folder)(setup, { ...flags, database: 'mine' });
    expect(stdout).toContain('grant role "Mixed" to user "A""; DROP";');
    expect(stdout).toContain('create schema if not exists "MINE"."PUBLIC";');
    expect(stdout).toContain(OTHER_PUBLIC);
  });

  test('refuses what it cannot use', async () => {
    const folder = tempFolder({ 'k.p8': OTHER_PRIVATE });
    const run = inProcess(folder);
    await expect(run(setup, {})).rejects.toThrow('Give --target prod, or --public-key FILE.');
    await expect(run(setup, { publicKey: join(folder, 'k.p8') })).rejects.toThrow('not a public');
    await expect(run(setup, { role: 'accountadmin' })).rejects.toThrow("Snowflake's own roles");
    await expect(run(setup, { user: ' ' })).rejects.toThrow('--user is empty.');
  });
});

describe('debug', () => {
  const verdicts = (stdout: string) =>
    [...stdout.matchAll(/^(ok|failed|warning) +(\w+)/gm)].map(([, a, b]) => `${a} ${b}`).slice(2);

  test("passes once the set-up's grants are in place", async () => {
    const run = project({}, WIDE);
    const script = (await run(setup, {})).stdout;
    answerFromGrants(server, () => script);
    const { status, stdout } = await run(debug);
    expect(verdicts(stdout)).toEqual(['ok key', 'ok login', 'ok grants', 'ok streaming']);
    expect(status).toBe(0);
  });

  test('follows inherited roles and ownership, and prints the grants that mend the rest', async () => {
    let script = [
      'grant usage on role "Parent" to role "WIKIFLOW";',
      'grant ownership on database "DB" to role "Parent";',
      'grant usage on warehouse "WH" to role "PUBLIC";',
      'grant usage, create view on schema "DB"."PUBLIC" to role "WIKIFLOW";\n',
    ].join('\n');
    answerFromGrants(server, () => script);
    const { status, stdout } = await project()(debug);
    const fixes = stdout.match(/grant .+;/g);
    expect(fixes).toEqual([
      'grant create table, create dynamic table on schema "DB"."PUBLIC" to role "WIKIFLOW";',
    ]);
    expect(status).toBe(2);
    script += fixes?.join('\n');
    expect((await project()(debug)).status).toBe(0);
  });

  test.for([
    [{ private_key: 'nonsense' }, 'key', 'is not a private key'],
    [{ private_key: OTHER_PRIVATE }, 'login', `set rsa_public_key = '${OTHER_PUBLIC}';`],
    [{ role: 'other' }, 'login', 'grant role "OTHER" to user "WIKIFLOW";'],
    [{ private_key: '', password: 'wrong' }, 'login', "Check 'user' and its credentials"],
  ] as const)('stops at a fault and names its fix: %#', async ([output, check, fix]) => {
    const { status, stdout } = await project(output)(debug);
    expect(verdicts(stdout).at(-1)).toBe(`failed ${check}`);
    expect(stdout).toContain(fix);
    expect(status).not.toBe(0);
  });

  test('warns of another default role, and that a password cannot load', async () => {
    const run = project({ private_key: '', password: PASSWORD });
    const script = (await project()(setup, {})).stdout;
    answerFromGrants(server, () => script, 'ANALYST');
    const { stdout } = await run(debug);
    expect(verdicts(stdout)).toEqual([
      'ok login',
      'ok grants',
      'warning role',
      'warning streaming',
    ]);
    expect(stdout).toContain('alter user "WIKIFLOW" set default_role = "WIKIFLOW";');
  });
});
