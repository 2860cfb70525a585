import { statSync } from 'node:fs';
import { quoteText } from '../common/sql.js';
import { FILE_OPTIONS } from '../warehouse/duckdb/database.js';
import { type Suite, median, repeat } from './harness.js';
import type { CoreProject } from './refresh/core-project.js';
import { Feed, NEW_EVENTS, formatCount, projectWithEvents } from './refresh/events.js';
import { withPlainDuckDb } from './refresh/plain-duckdb.js';
import { buildModels, elapsedMs, idleRefreshMs, refreshMs } from './refresh/timing.js';

/** The same SELECTs into the same kind of file, with nothing kept for later refreshes. */
function createTablesAs({ target, definitions }: CoreProject): Promise<void> {
  return withPlainDuckDb(async (db) => {
    await db.run(`attach ${quoteText(target.path)} as bench (${FILE_OPTIONS}); use bench`);
    for (const { model, sql } of definitions) await db.run(`create table ${model} as ${sql}`);
  });
}

const refresh: Suite = async ({ quick, scratch }) => {
  const [stored, builds, refreshes] = quick ? [20_000, 1, 3] : [1_000_000, 3, 21];
  const fresh = () => projectWithEvents(scratch(), stored);
  const bytesPerMillion = ({ target }: CoreProject) => (statSync(target.path).size * 1e6) / stored;
  const build = (project: CoreProject) => project.whileOpen((open) => buildModels(project, open));

  // Both kinds of build are timed from opening the file to closing it, in turns.
  const firstBuilds = await repeat(builds, async () => {
    const [plain, ours] = [await fresh(), await fresh()];
    const rawBytes = bytesPerMillion(ours);
    const plainMs = await elapsedMs(() => createTablesAs(plain));
    const ms = await elapsedMs(() => build(ours));
    return {
      ms,
      plainMs,
      rawBytes,
      bytes: bytesPerMillion(ours),
      plainBytes: bytesPerMillion(plain),
    };
  });
  const typical = (figure: keyof (typeof firstBuilds)[number]) =>
    median(firstBuilds.map((run) => run[figure]));

  const project = await fresh();
  await build(project);
  const { busy, idle, rebuild } = await project.whileOpen(async (warehouse) => ({
    busy: await refreshMs(warehouse, new Feed(stored), refreshes),
    idle: await idleRefreshMs(warehouse, refreshes),
    rebuild: median(await repeat(builds, () => elapsedMs(() => buildModels(project, warehouse)))),
  }));

  return [
    {
      name: `Refresh ${formatCount(NEW_EVENTS)} new events, ${formatCount(stored)} stored`,
      unit: 'ms',
      ours: busy,
      baseline: { name: 'our own rebuild', value: rebuild },
      target: { on: 'ratio', atMost: 1 / 50 },
    },
    {
      name: 'Refresh with nothing new',
      unit: 'ms',
      ours: idle,
      baseline: { name: `${formatCount(NEW_EVENTS)} new events`, value: busy },
      target: { on: 'ratio', atMost: 1 / 10 },
    },
    {
      name: 'First build',
      unit: 'ms',
      ours: typical('ms'),
      baseline: { name: 'create table as', value: typical('plainMs') },
      target: { on: 'ratio', atMost: 1.5 },
    },
    { name: 'Disk per million events, raw', unit: 'bytes', ours: typical('rawBytes') },
    {
      name: 'Disk per million events, with the models',
      unit: 'bytes',
      ours: typical('bytes'),
      baseline: { name: 'plain tables', value: typical('plainBytes') },
    },
  ];
};

export default refresh;
