import { expect, test } from 'vitest';
import { Random } from '../../ingest/simulator/random.js';
import { Simulation } from '../../ingest/simulator/simulation.js';
import { query, start, succeed, wikiflow } from '../support/cli.js';
import { starterProject } from '../support/project.js';

const KILLS = 50;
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

/** Runs `refresh`, and kills it that long after it has begun refreshing, if it still runs. */
async function refresh(folder: string, killAfterMs?: number) {
  const { child, output, exited } = start(folder, ['refresh', '--json']);
  let [begunAt, reportedAt] = [NaN, NaN];
  let timer: NodeJS.Timeout | undefined;
  child.stderr.on('data', () => {
    if (!Number.isNaN(begunAt) || !output.stderr.includes(COMPILED)) return;
    begunAt = performance.now();
    if (killAfterMs !== undefined) timer = setTimeout(() => child.kill('SIGKILL'), killAfterMs);
  });
  child.stdout.once('data', () => (reportedAt = performance.now()));
  const { status, stdout, stderr } = await exited;
  clearTimeout(timer);

  expect(stderr).toContain(COMPILED);
  expect(child.signalCode ?? status, stderr).toBeOneOf(['SIGKILL', 0]);
  return { wasCutShort: stdout === '', ms: reportedAt - begunAt };
}

test(`verify is clean after each of ${KILLS} kills during a refresh`, async () => {
  const folder = starterProject(MODELS);
  const simulation = new Simulation({ seed: 5 });
  const events: string[] = [];
  const ingest = async (): Promise<void> => {
    const from = events.length;
    while (events.length < from + NEW_EVENTS) events.push(simulation.event(events.length).json);
    await succeed(folder, ['ingest', '-'], { input: events.slice(from).join('\n') });
  };

  await ingest();
  await succeed(folder, ['run']);
  await ingest();
  let refreshMs = (await refresh(folder)).ms;

  const random = new Random(1);
  for (let kills = 0; kills < KILLS;) {
    await ingest();
    // Some kills come after the report, while the file is being closed. Those are not counted.
    const delay = 1.15 * random.fraction() * refreshMs;
    const { wasCutShort, ms } = await refresh(folder, delay);
    if (wasCutShort) kills++;
    else refreshMs = (refreshMs + ms) / 2;
    const { status, stdout, stderr } = await wikiflow(folder, ['verify']);
    expect(status, `killed after ${Math.round(delay)} ms:\n${stdout}${stderr}`).toBe(0);
  }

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
