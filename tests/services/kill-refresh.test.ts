import { expect, test } from 'vitest';
import { silentLogger } from '../../common/log.js';
import { Random } from '../../ingest/simulator/random.js';
import { Simulation } from '../../ingest/simulator/simulation.js';
import { loadProject } from '../../runner/project/load-project.js';
import { verifyNow } from '../../runner/refresh/refresh-now.js';
import { query, start, succeed } from '../support/cli.js';
import { coreProject } from '../support/project.js';
import { openTestWarehouse } from '../support/warehouse.js';
import { IS_FULL } from './size.js';

const KILLS = IS_FULL ? 50 : 6;
const NEW_EVENTS = 500;
const COMPILED = 'the last model is compiled';

/** With the shipped models, these have a stage of each kind. */
const MODELS = {
  'models/editors.sql': `
    select wiki, count(distinct "user") as editors, max(dt) as latest
    from {{ ref('wikichanges_parsed') }} group by wiki`,
  'models/latest_edits.sql': `
    select wiki, title, dt from {{ ref('wikichanges_parsed') }}
    qualify row_number() over (partition by wiki, title order by dt desc, meta_id) = 1`,
  // It reads every other model and so is compiled last, just before the refresh begins.
  'models/overview.sql': `
    {% if execute %}{{ log('${COMPILED}', info=true) }}{% endif %}
    -- depends_on: {{ ref('wikichanges_bot_edits') }} {{ ref('wikichanges_most_edited') }}
    select wiki, editors, count(title) as pages, rank() over (order by editors) as place
    from {{ ref('editors') }} left join {{ ref('latest_edits') }} using (wiki)
    group by wiki, editors`,
};

/**
 * Runs `refresh`, and kills it that long after its last model is compiled, if it still runs. A run
 * that gets to report tells when, from that moment, its transaction began and ended.
 */
async function refresh(folder: string, killAfterMs?: number) {
  const { child, output, exited } = start(folder, ['refresh', '--json']);
  let [compiledAt, reportedAt] = [NaN, NaN];
  let timer: NodeJS.Timeout | undefined;
  child.stderr.on('data', () => {
    if (!Number.isNaN(compiledAt) || !output.stderr.includes(COMPILED)) return;
    compiledAt = Date.now();
    if (killAfterMs !== undefined) timer = setTimeout(() => child.kill('SIGKILL'), killAfterMs);
  });
  child.stdout.once('data', () => (reportedAt = Date.now()));
  const { status, stdout, stderr } = await exited;
  clearTimeout(timer);

  expect(stderr).toContain(COMPILED);
  expect(child.signalCode ?? status, stderr).toBeOneOf(['SIGKILL', 0]);
  if (stdout === '') return undefined;
  const began = Date.parse(JSON.parse(stdout)[0].started_at);
  return { from: Math.max(0, began - compiledAt), to: reportedAt - compiledAt };
}

test(`verify is clean after each of ${KILLS} kills during a refresh`, async ({ annotate }) => {
  const folder = coreProject(MODELS);
  const project = await loadProject({ projectDir: folder, env: {}, log: silentLogger });
  const simulation = new Simulation({ seed: 5 });
  const events: string[] = [];

  /** Reopens the file, verifies, and lands more events. Says whether any had been left waiting. */
  async function verifyAndLand(when: string) {
    const warehouse = await openTestWarehouse(project.target);
    try {
      const verifications = await verifyNow(project, warehouse);
      const verdicts = verifications.map(({ comparison }) => comparison?.verdict);
      expect(verdicts, when).toEqual(Array.from({ length: 6 }, () => 'equal'));
      const from = events.length;
      while (events.length < from + NEW_EVENTS) events.push(simulation.event(events.length).json);
      const records = events.slice(from).map((json) => ({ content: Buffer.from(json) }));
      await warehouse.land({ schema: 'main', name: 'wikichanges' }, { records, rejects: [] });
      return verifications.some(({ refresh }) => refresh.action !== 'no_data');
    } finally {
      await warehouse.close();
    }
  }

  await verifyAndLand('at the start');
  let span = (await refresh(folder))!;
  await verifyAndLand('without a kill');

  // A kill counts if it comes after a refresh's usual start, and takes that refresh's work with it.
  // Others come after the commit, up to the closing of the file, and must be as harmless.
  const random = new Random(1);
  let [undone, later] = [0, 0];
  let windowMs = span.to - span.from;
  while (undone < KILLS || later === 0) {
    const delay = span.from + random.fraction() * windowMs;
    span = (await refresh(folder, delay)) ?? span;
    const isUndone = await verifyAndLand(`killed after ${Math.round(delay)} ms`);
    if (isUndone) undone++;
    else later++;
    // The window follows the machine's pace, so that it keeps reaching just past the commit.
    windowMs *= isUndone ? 1.04 : 0.8;
  }
  await annotate(
    `${undone} kills undid a refresh, and ${later} came after its commit. ` +
      `The last whole refresh ran from ${span.from} to ${span.to} ms.`,
  );
  await succeed(folder, ['verify']);

  // Verifying would also pass if raw rows had been lost, or if each recovery were a rebuild.
  const changes = new Set(events.filter((json) => JSON.parse(json).meta.domain !== 'canary'));
  expect(await query(folder, 'select count(*) as n from wikichanges_parsed')).toEqual([
    { n: changes.size },
  ]);
  const history = await succeed(folder, ['history', 'overview', '--json', '--limit', `${KILLS}`]);
  const actions = JSON.parse(history).map(({ action }: { action: string }) => action);
  expect(actions).toContain('incremental');
  expect(actions).not.toContain('full');
});
