import { expect, test, vi } from 'vitest';
import { ensureTopic } from '../../../common/kafka/topics.js';
import { query, start, succeed } from '../../support/cli.js';
import { coreProject } from '../../support/project.js';
import { privateBroker } from '../broker.js';
import { IS_FULL } from '../size.js';
import { WATCHFUL, killer, partitionEnds } from './killing.js';

const [EVENTS, PARTITIONS, ROUNDS] = IS_FULL ? [200_000, 3, 20] : [60_000, 3, 6];
const TOPIC = 'wikichanges';
const PRODUCE = ['ingest', 'events.ndjson', '--to', 'kafka'];

/** About a real event's size, so that a commit holds a few thousand, and every kill finds work left. */
function event(i: number) {
  const meta = { id: `event-${i}`, dt: new Date(1.7e12 + i).toISOString(), domain: `wiki${i % 7}` };
  return JSON.stringify({ meta, title: `Page ${i % 1000}`, bot: false, padding: '.'.repeat(1000) });
}

test(`${ROUNDS} kills each of producer and loader, and one of the broker, lose and repeat nothing`, async () => {
  const killAtWork = killer(80);
  const broker = await privateBroker();
  const options = { env: broker.env };
  await ensureTopic(broker.kafka, TOPIC, { partitions: PARTITIONS });
  const project = coreProject({
    'events.ndjson': Array.from({ length: EVENTS }, (_, i) => event(i)).join('\n'),
  });
  const ends = () => partitionEnds(broker, TOPIC);
  const produced = async () => (await ends()).reduce((sum, end) => sum + end);

  for (let round = 0; round < ROUNDS; round++) {
    let before = await produced();
    const producer = start(project, PRODUCE, options);
    const loader = start(project, ['load', '-v'], options);
    if (round === ROUNDS / 2) {
      await vi.waitUntil(async () => (await produced()) > before, WATCHFUL);
      await broker.stop('SIGKILL');
      await vi.waitUntil(() => loader.output.stderr.includes('warning: Broker'), WATCHFUL);
      loader.output.stderr = '';
      await broker.start();
      // Both must now carry on by themselves.
      before = await vi.waitFor(produced, WATCHFUL);
    }
    await Promise.all([
      killAtWork(producer, async () => (await produced()) > before),
      killAtWork(loader, () => /Committed, with [1-9]/.test(loader.output.stderr)),
    ]);
  }

  await succeed(project, PRODUCE, options);
  await succeed(project, ['load', '--until-caught-up'], options);
  await succeed(project, ['run']);

  const raw = await query(
    project,
    `select count(*) as rows, count(distinct n) as offsets, max(n) + 1 as next
     from (select record_metadata ->> 'partition' as p, (record_metadata ->> 'offset')::int as n from wikichanges)
     group by p order by p`,
  );
  expect(raw).toEqual((await ends()).map((end) => ({ rows: end, offsets: end, next: end })));
  // So many kills are sure to make the producer repeat itself.
  expect(await produced()).toBeGreaterThanOrEqual(IS_FULL ? EVENTS + 1 : EVENTS);
  const counts = await query(
    project,
    `select count(*) as events, count(distinct meta_id) as ids,
       (select sum(human_edits) from wikichanges_bot_edits) as edits,
       (select max(edit_count) from wikichanges_most_edited) as most,
       (select count(*) from wikiflow_rejects) as rejects
     from wikichanges_parsed`,
  );
  expect(counts).toEqual([
    { events: EVENTS, ids: EVENTS, edits: EVENTS, most: EVENTS / 1000, rejects: 0 },
  ]);
});
