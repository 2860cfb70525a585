import { describe, expect, test } from 'vitest';
import { MINUTE, SECOND } from '../../../common/duration.js';
import { simulatedSource } from '../../../ingest/simulator/simulated-source.js';
import { simulatedEvents, Simulation } from '../../../ingest/simulator/simulation.js';

test('a seed always gives the same bytes, and another seed gives others', () => {
  const sample = (seed: number) => [...simulatedEvents({ seed }, 200)];
  expect(sample(7)).toEqual(sample(7));
  expect(new Set([...sample(7), ...sample(8)]).size).toBeGreaterThan(390);
});

describe('ten thousand events', () => {
  const lines = [...simulatedEvents({ seed: 1 }, 10_000)];
  const events = lines.map((line) => JSON.parse(line));
  const countsOf = (values: unknown[]) => {
    const counts = new Map<unknown, number>();
    for (const value of values) counts.set(value, (counts.get(value) ?? 0) + 1);
    return [...counts.values()].sort((a, b) => b - a);
  };

  test('have every type, and canaries', () => {
    const kinds = new Set(events.map(({ type, meta }) => type ?? meta.domain));
    expect(kinds).toEqual(new Set(['edit', 'new', 'log', 'categorize', 'external', 'canary']));
  });

  test('are about 1.2 KB each', () => {
    expect(Buffer.byteLength(lines.join('')) / lines.length / 1000).toBeCloseTo(1.2, 1);
  });

  test('favour a few wikis and pages, and have a long tail of pages', () => {
    const pages = countsOf(events.map(({ meta }) => meta.uri));
    expect(countsOf(events.map(({ wiki }) => wiki))[0]).toBeGreaterThan(2500);
    expect(pages[0]).toBeGreaterThan(30);
    expect(pages.length).toBeGreaterThan(6000);
  });

  test.for(['Latin', 'Cyrillic', 'Han', 'Arabic', 'Hangul'])('have titles in %s', (script) => {
    expect(events.map(({ title }) => title).join()).toMatch(new RegExp(`\\p{sc=${script}}`, 'u'));
  });

  test('include repeats, and share a meta.id only then', () => {
    expect(new Set(lines).size).toBeLessThan(lines.length);
    expect(new Set(events.map(({ meta }) => meta.id)).size).toBe(new Set(lines).size);
  });

  test('include late ones', () => {
    const times = events.map(({ meta }) => Date.parse(meta.dt));
    expect(times.some((time, i) => time < (times[i - 1] ?? 0) - MINUTE)).toBe(true);
  });
});

test('events come in bursts, at the given rate on average', () => {
  const simulation = new Simulation({ seed: 1, rate: 50, start: 0 });
  const perSecond = Array.from(
    { length: 60 },
    (_, s) => simulation.indexAt((s + 1) * SECOND) - simulation.indexAt(s * SECOND),
  );
  expect(simulation.indexAt(MINUTE)).toBe(3000);
  expect(Math.max(...perSecond)).toBeGreaterThan(2 * Math.min(...perSecond));
});

test('the source follows the clock, and a later run repeats nothing of an earlier one', async () => {
  let now = Date.UTC(2026, 5, 1);
  const clock = { now: () => now, sleep: async (ms: number) => void (now += ms) };
  const source = simulatedSource({ rate: 50, seed: 1, clock });
  const run = async () => {
    const { signal } = new AbortController();
    const ids = [];
    for await (const batch of source.read({ limit: 501, signal, readCheckpoint: async () => '' })) {
      const metas = batch.records.map(({ content }) => JSON.parse(content.toString()).meta);
      expect(metas.filter(({ dt }) => Date.parse(dt) > now)).toEqual([]);
      ids.push(...metas.map(({ id }) => id));
    }
    return ids;
  };
  const first = new Set(await run());
  expect(now).toBe(Date.UTC(2026, 5, 1) + 10 * SECOND);
  expect((await run()).filter((id) => first.has(id))).toEqual([]);
});
