import { expect, test } from 'vitest';
import { CHECKPOINT_MOVED } from '../../../../warehouse/landing.js';
import { needsWarehouse } from '../../../support/snowflake/sql/statements.js';
import { NEVER, PARTITION, RAW, SOON, account, numbered, upTo } from './account.js';

test('appends run ahead of commits, and only a commit counts', async () => {
  const { landing, loader, routes, held, numbers } = await account();
  routes.settings.commitDelayMs = NEVER;
  let stored = 0;
  for (const n of upTo(25)) {
    void (await landing.send(RAW, numbered(n, n + 1))).stored.then(() => stored++);
  }
  await held(25);
  expect(await loader().readCheckpoint(RAW, PARTITION)).toBeUndefined();
  expect(stored).toBe(0);

  await routes.channels()[0].commit();
  await expect.poll(() => stored, SOON).toBe(25);
  expect(await loader().readCheckpoint(RAW, PARTITION)).toBe('25');
  expect(numbers()).toEqual(upTo(25));
  expect(routes.channels()[0].openings, 'reading fenced nobody').toBe(1);
});

test('loading a new topic or a stream starts no warehouse', async () => {
  const { landing, statements } = await account();
  for (const source of [PARTITION, 'https://stream.example']) {
    await landing.land(RAW, numbered(0, 2, source));
    expect(await landing.readCheckpoint(RAW, source)).toBe('2');
  }
  expect(statements.filter(needsWarehouse)).toEqual([expect.stringMatching(/limit 0$/)]);
  expect(statements).toContainEqual(expect.stringMatching(/change_tracking.*error_logging/));
});

// emqx/emqx#18056
test('a second loader gives way to the first, which loses nothing', async () => {
  const { landing, loader, routes, held, numbers } = await account();
  const second = loader();
  routes.settings.commitDelayMs = NEVER;
  const first = landing.land(RAW, numbered(0, 2));
  await held(1);
  const rival = second.land(RAW, numbered(0, 3)).catch((error) => error.message);
  await expect.poll(() => routes.calls.open, SOON).toBeGreaterThan(2);
  routes.settings.commitDelayMs = 0;
  await routes.channels()[0].commit();
  await first;
  expect(await rival).toBe(CHECKPOINT_MOVED);

  // They may also take turns, and one that is behind is refused.
  await second.land(RAW, numbered(2, 4));
  await expect(landing.land(RAW, numbered(2, 5))).rejects.toThrow(CHECKPOINT_MOVED);
  await landing.land(RAW, numbered(4, 6));
  expect(numbers()).toEqual(upTo(6));
});

test("a stream resumes after a killed run's late commits", async () => {
  const { landing, loader, routes, held } = await account();
  routes.settings.commitDelayMs = NEVER;
  await landing.send(RAW, numbered(0, 2, 'stream'));
  await held(1);
  await landing.close();
  const position = loader().readCheckpoint(RAW, 'stream');
  await expect.poll(() => routes.calls.open, SOON).toBeGreaterThan(1);
  await routes.channels()[0].commit();
  expect(await position).toBe('2');
});

test.each([PARTITION, 'stream', 'folder:/in'])('%s can move with no rows', async (source) => {
  const { landing, loader, numbers } = await account();
  const rowless = (from: number, to: number) => ({ ...numbered(from, to, source), records: [] });
  await landing.land(RAW, rowless(0, 5));
  expect(await loader().readCheckpoint(RAW, source)).toBe('5');
  for (const batch of [numbered(5, 6, source), rowless(6, 7), numbered(7, 8, source)]) {
    await landing.send(RAW, batch);
  }
  await landing.land(RAW, rowless(8, 9));
  expect(await loader().readCheckpoint(RAW, source)).toBe('9');
  expect(numbers()).toEqual([5, 7]);
});

// estuary/connectors#4965
test.each([PARTITION, 'file:a'])('a new table inherits no token of %s', async (source) => {
  const { landing, routes, sql } = await account();
  await landing.land(RAW, numbered(0, 2, source));
  await sql('drop table raw');
  await expect((await landing.send(RAW, numbered(2, 3, source))).stored).rejects.toThrow(
    'RAW was dropped or replaced',
  );
  await landing.createRawTables([RAW]);
  expect(routes.channels()[0].token, 'the old channel is still there').not.toBeNull();
  expect(await landing.readCheckpoint(RAW, source)).toBeUndefined();
  await landing.land(RAW, numbered(0, 1, source));
  expect(await sql('select count(*) as n from raw')).toEqual([{ n: 1 }]);
});

test('a partition whose channel has expired goes on after its newest row', async () => {
  const { landing, routes, seen } = await account();
  const records = [7, 0, 1].map((offset, time) => ({
    content: Buffer.from('{}'),
    metadata: JSON.stringify({
      topic: 'orders',
      partition: 0,
      offset,
      SnowflakeConnectorPushTime: time,
    }),
  }));
  await landing.land(RAW, { ...numbered(0, 2), records });
  routes.expireChannels();
  await expect(landing.land(RAW, numbered(2, 3))).rejects.toThrow('dropped channel');
  expect(await landing.readCheckpoint(RAW, PARTITION)).toBe('2');
  expect(await landing.readCheckpoint(RAW, 'topic:orders:1')).toBeUndefined();
  await landing.land(RAW, numbered(2, 3));
  expect(seen.log).toContain('Going on after the newest, from offset 2');
});

test('files share a few channels, and their long positions outlast them', async () => {
  const { landing, loader, routes, numbers, sql } = await account();
  routes.settings.channelsPerPipe = 16;
  const position = (n: number) => `${n}'\\`.repeat(2000);
  const batchOf = (n: number) => ({
    ...numbered(n, n + 1),
    checkpoint: { source: `file:${n}`, position: position(n), replaces: '' },
  });
  await landing.land(RAW, ...upTo(24).map(batchOf));
  await expect(landing.land(RAW, batchOf(3))).rejects.toThrow(CHECKPOINT_MOVED);
  const longer = { source: 'file:3', position: 'longer', replaces: position(3) };
  await landing.land(RAW, { ...numbered(24, 25), checkpoint: longer });
  expect(numbers().sort((a, b) => a - b)).toEqual(upTo(25));
  expect(await sql('select count(*) as n from wikiflow_checkpoints')).toEqual([{ n: 24 }]);

  routes.expireChannels();
  const later = loader();
  for (const n of upTo(24)) {
    expect(await later.readCheckpoint(RAW, `file:${n}`)).toBe(n === 3 ? 'longer' : position(n));
  }
  expect(routes.channels()).toEqual([]);
});

test.each([true, false])('a killed file counts if it was committed: %s', async (isCommitted) => {
  const { landing, loader, routes, held } = await account();
  routes.settings.commitDelayMs = NEVER;
  await landing.send(RAW, numbered(0, 2, 'file:a'));
  await held(1);
  await landing.close();
  if (isCommitted) await routes.channels()[0].commit();
  else routes.channels()[0].invalidate('SUCCESS');

  const [next, expected] = [loader(), isCommitted ? '2' : undefined];
  expect(await next.readCheckpoint(RAW, 'file:a')).toBe(expected);
  routes.settings.commitDelayMs = 0;
  const { token } = routes.channels()[0];
  for (let n = 0; routes.channels()[0].token === token; n++) {
    await next.land(RAW, numbered(0, 1, `file:${n}`));
  }
  expect(await next.readCheckpoint(RAW, 'file:a'), 'after its channel moved on').toBe(expected);
});
