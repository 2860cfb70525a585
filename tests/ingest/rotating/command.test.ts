import { existsSync, readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, vi } from 'vitest';
import { run as ingest } from '../../../cli/commands/ingest.js';
import { run as query } from '../../../cli/commands/query.js';
import { start } from '../../support/cli.js';
import { tempFolder } from '../../support/folders.js';
import { inProcess } from '../../support/in-process.js';

const COUNT = 60_000;
const LINES = Array.from({ length: COUNT }, (_, n) => `{"n":${n}}\n`).join('');

describe('ingest --to DIR', () => {
  it('needs no database, survives a kill, and is read back whole', async () => {
    const folder = tempFolder({ 'in.json': `${LINES}{broken\n` });
    const [input, to] = [join(folder, 'in.json'), join(folder, 'out')];
    const finished = () => readdirSync(to).filter((name) => name.endsWith('.ndjson.gz'));
    const flags = ['--to', to, '--table', 't', '--rotate-size', '8KB', '--gzip'];
    const first = start(folder, ['ingest', input, ...flags]);
    await vi.waitFor(() => expect(finished()).not.toEqual([]), { timeout: 30_000, interval: 5 });
    first.child.kill('SIGKILL');
    await first.exited;

    const call = inProcess(folder);
    const { stderr } = await call(ingest, [input], { to, table: 't' });
    expect(stderr).toContain(`1 record rejected; see ${to}/.wikiflow/t/rejects`);
    expect(JSON.parse(readFileSync(`${to}/.wikiflow/t/rejects`, 'utf8'))).toMatchObject({
      position: `line ${COUNT + 1}`,
    });
    expect(existsSync(join(folder, 'data'))).toBe(false);

    const back = { to: 'warehouse', table: 't', follow: true, maxEvents: COUNT };
    expect((await call(ingest, [to], back)).stderr).toContain('Stored 60,000 events.');
    const sql = `select count(distinct record_content) as n from t`;
    expect((await call(query, sql, { format: 'csv' })).stdout).toBe(`n\n${COUNT}\n`);
  });

  it('says what is wrong with a call', async () => {
    const folder = tempFolder({ 'in.json': '{}' });
    const file = join(folder, 'in.json');
    for (const [input, options, message] of [
      [folder, { to: join(folder, 'out') }, 'would be read again'],
      [file, { to: file }, 'it is a file, not a folder'],
      [file, { to: 'warehose' }, "Did you mean 'warehouse'?"],
      [file, { to: 's3://bucket' }, 'a local folder'],
      [file, { to: 'warehouse', gzip: true }, 'need --to a folder'],
      [file, { to: join(folder, 'out'), follow: true }, '--follow takes folders'],
    ] as const) {
      await expect(inProcess(folder)(ingest, [input], options)).rejects.toThrow(message);
    }
  });
});
