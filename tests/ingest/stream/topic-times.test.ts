import { expect, test } from 'vitest';
import { DAY, HOUR, SECOND } from '../../../common/duration.js';
import {
  IDLE_AFTER_EVENTS,
  RESUME_MARGIN,
  TopicTimes,
} from '../../../ingest/stream/topic-times.js';
import type { Assignment } from '../../../ingest/stream/wikimedia-id.js';

const T = Date.UTC(2026, 0, 1);
const NOW = T + 7 * DAY;

/** Sends ids in which topic `a` moves through `times`, and `b` stays as given. */
function follow(topics: TopicTimes, times: number[], b: Partial<Assignment> = { offset: -1 }) {
  for (const timestamp of times) {
    topics.observe(
      [
        { topic: 'b', ...b },
        { topic: 'a', timestamp },
      ],
      NOW,
    );
  }
  return topics;
}

const seconds = (from: number, count: number) =>
  Array.from({ length: count }, (_, i) => from + i * SECOND);
const live = () => new TopicTimes(undefined);

test('it resumes a margin before the latest time, not the last', () => {
  expect(follow(live(), [T, T + 5000, T + 2000]).resumeAt).toBe(T + 5000 - RESUME_MARGIN);
});

test.for([-3650, -1, 1, 3650])('one event dated %i days away moves nothing', (days) => {
  expect(follow(live(), [T, T + days * DAY]).resumeAt).toBe(T - RESUME_MARGIN);
  expect(follow(live(), [T, T + days * DAY, T + 1]).resumeAt).toBe(T + 1 - RESUME_MARGIN);
});

test('a wrongly dated first event is got over', () => {
  const past = follow(live(), [T - 3650 * DAY, ...seconds(T, 4)]);
  expect(past.resumeAt).toBe(T + 3000 - RESUME_MARGIN);
  expect(follow(live(), [NOW + 3650 * DAY]).resumeAt).toBe(NOW - RESUME_MARGIN);
});

test('a real gap in time is believed once three events agree', () => {
  expect(follow(live(), [T, ...seconds(T + DAY, 3)]).resumeAt).toBe(T + DAY - RESUME_MARGIN);
});

test("an idle data centre's old timestamp is ignored", () => {
  const topics = follow(live(), seconds(T, 3), { timestamp: T - 30 * DAY });
  expect(topics.resumeAt).toBe(T + 2000 - RESUME_MARGIN);
});

test('a topic that races ahead in a replay does not skip the one that waits', () => {
  const topics = follow(new TopicTimes(T), seconds(T + DAY, 100), { offset: 7 });
  expect(topics.resumeAt).toBe(T);
});

test('a topic that falls silent holds the others back only for so long', () => {
  const topics = follow(new TopicTimes(T - HOUR, { a: T, b: T }), seconds(T, IDLE_AFTER_EVENTS));
  expect(topics.resumeAt).toBe(T - RESUME_MARGIN);
  const next = T + IDLE_AFTER_EVENTS * SECOND;
  expect(follow(topics, [next]).resumeAt).toBe(next - RESUME_MARGIN);
});

test('a topic that wakes with an ancient event costs at most an hour', () => {
  const topics = follow(follow(live(), [T]), [T], { timestamp: T - 3650 * DAY });
  expect(topics.resumeAt).toBe(T - HOUR - RESUME_MARGIN);
});

test('kills during the replay never move the checkpoint back', () => {
  let topics = follow(live(), [T]);
  for (let kill = 0; kill < 5; kill++) {
    const since = topics.resumeAt ?? NaN;
    topics = follow(new TopicTimes(since, topics.times), [since], { offset: 3 });
  }
  expect(topics.resumeAt).toBe(T - RESUME_MARGIN);
});
