import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { packageRoot } from '../common/package.js';
import { quoteText } from '../common/sql.js';
import { FILE_OPTIONS } from '../warehouse/duckdb/database.js';
import { type Run, type Suite, medianRun, run, simulatedEvents, wikiflow } from './harness.js';

const RUN_SQL = `
  const { DuckDBInstance } = await import('@duckdb/node-api');
  const instance = await DuckDBInstance.create(':memory:');
  await (await instance.connect()).run(process.argv[1]);
  instance.closeSync();`;

/** DuckDB alone, in a process of its own, filling the same table in the same kind of file. */
function readNdjsonObjects(events: string, database: string): Promise<Run> {
  const sql = `
    attach ${quoteText(database)} as bench (${FILE_OPTIONS});
    create table bench.raw (
      record_metadata varchar using compression zstd,
      record_content varchar using compression zstd
    );
    insert into bench.raw
    select '{"CreateTime":${Date.now()}}', json from read_ndjson_objects(${quoteText(events)})`;
  return run(process.execPath, ['--input-type=module', '-e', RUN_SQL, sql], { cwd: packageRoot() });
}

function ingest(events: string, database: string): Promise<Run> {
  return wikiflow(['ingest', events], { cwd: packageRoot(), env: { WIKIFLOW_DATABASE: database } });
}

const files: Suite = async ({ quick, scratch }) => {
  const [count, runs] = quick ? [20_000, 1] : [1_000_000, 3];
  const measure = async (load: typeof ingest, eventCount: number) => {
    const events = await simulatedEvents(eventCount);
    return medianRun(runs, () => {
      const folder = scratch();
      const clear = () => rmSync(folder, { recursive: true });
      return load(events, join(folder, 'bench.duckdb')).finally(clear);
    });
  };

  const duckDb = await measure(readNdjsonObjects, count);
  const whole = await measure(ingest, count);
  const tenth = await measure(ingest, count / 10);
  return [
    {
      name: `Land ${count.toLocaleString('en-US')} NDJSON events`,
      unit: 'ms',
      ours: whole.ms,
      baseline: { name: 'read_ndjson_objects', value: duckDb.ms },
      target: { on: 'ratio', atMost: 1.5 },
    },
    {
      name: 'Peak memory while landing them',
      unit: 'bytes',
      ours: whole.peakBytes,
      baseline: { name: 'a tenth of the events', value: tenth.peakBytes },
      target: { on: 'ratio', atMost: 1.5 },
    },
  ];
};

export default files;
