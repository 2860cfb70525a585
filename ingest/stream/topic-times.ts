import { HOUR, MINUTE, SECOND } from '../../common/duration.js';
import type { Assignment } from './wikimedia-id.js';

/** How far before the checkpoint a stream resumes. Events arrive a few seconds out of order. */
export const RESUME_MARGIN = MINUTE;

/** A topic that sends nothing while the others send this many events has no backlog. */
export const IDLE_AFTER_EVENTS = 20_000;

/** A longer step forward may be one wrongly dated event, so it needs `WITNESSES` in a row. */
const TRUSTED_STEP = 10 * SECOND;
const WITNESSES = 3;

/** How far behind the others a topic can be when it starts to deliver. */
const LONGEST_HEAD_START = HOUR;

interface Topic {
  time: number;
  /** The times of the latest events, while each is more than a trusted step ahead. */
  leaps: number[];
  /** The connection's event count when this topic last delivered. */
  heardAt: number;
}

/**
 * How far each of Wikimedia's topics has been read, followed through one connection's ids.
 * A replay interleaves topics in any order, so the slowest decides where to resume.
 */
export class TopicTimes {
  readonly #topics = new Map<string, Topic>();
  readonly #stamps = new Map<string, number>();
  #speaker: Topic | undefined;
  #events = 0;

  /** `since` is what the connection asked for; no later connection asks for less. */
  constructor(
    private readonly since: number | undefined,
    times: Readonly<Record<string, number>> = {},
  ) {
    for (const [name, time] of Object.entries(times)) this.#add(name, time);
  }

  get times(): Record<string, number> {
    return Object.fromEntries([...this.#topics].map(([name, { time }]) => [name, time]));
  }

  get resumeAt(): number | undefined {
    const slowest = this.#slowest();
    if (slowest === undefined) return this.since;
    return Math.max(this.since ?? 0, Math.floor(slowest - RESUME_MARGIN));
  }

  /** Takes in an event's id, and tells whether it is later than any that its topic sent before. */
  observe(id: readonly Assignment[], now: number): boolean {
    if (this.#events++ === 0) this.#awaitBacklogs(id);
    const moved = this.#movedEntry(id);
    const isLater = moved !== undefined && this.#advance(moved.name, Math.min(moved.stamp, now));
    if (this.#speaker) this.#speaker.heardAt = this.#events;
    for (const [name, { heardAt }] of this.#topics) {
      if (this.#events - heardAt > IDLE_AFTER_EVENTS) this.#topics.delete(name);
    }
    return isLater;
  }

  /** A topic that starts at a real offset has events to replay, though none has come yet. */
  #awaitBacklogs(id: readonly Assignment[]): void {
    if (this.since === undefined) return;
    for (const entry of id) {
      const name = nameOf(entry);
      if ((entry.offset ?? -1) >= 0 && !this.#topics.has(name)) this.#add(name, this.since);
    }
  }

  /** The entry that changed. In a first id all are new, and the older ones are idle topics. */
  #movedEntry(id: readonly Assignment[]): { name: string; stamp: number } | undefined {
    let moved: { name: string; stamp: number } | undefined;
    for (const entry of id) {
      const [name, stamp] = [nameOf(entry), entry.timestamp];
      if (typeof stamp !== 'number' || this.#stamps.get(name) === stamp) continue;
      this.#stamps.set(name, stamp);
      if (!moved || stamp > moved.stamp) moved = { name, stamp };
    }
    return moved;
  }

  #advance(name: string, stamp: number): boolean {
    const topic = this.#topics.get(name) ?? this.#add(name, this.#startingTime(stamp));
    this.#speaker = topic;
    const isLater = stamp > topic.time;
    if (stamp <= topic.time + TRUSTED_STEP) {
      topic.time = Math.max(topic.time, stamp);
      topic.leaps = [];
    } else if (topic.leaps.push(stamp) === WITNESSES) {
      topic.time = Math.min(...topic.leaps);
      topic.leaps = topic.leaps.filter((leap) => leap > topic.time + TRUSTED_STEP);
    }
    return isLater;
  }

  /** One event is no proof of where its topic stands, so a newcomer starts near the others. */
  #startingTime(stamp: number): number {
    const others = this.#slowest() ?? this.since ?? stamp;
    return Math.min(others, Math.max(stamp, others - LONGEST_HEAD_START));
  }

  #add(name: string, time: number): Topic {
    const topic = { time, leaps: [], heardAt: this.#events };
    this.#topics.set(name, topic);
    return topic;
  }

  #slowest(): number | undefined {
    if (this.#topics.size === 0) return undefined;
    return Math.min(...[...this.#topics.values()].map(({ time }) => time));
  }
}

function nameOf({ topic, partition }: Assignment): string {
  return partition ? `${topic}/${partition}` : topic;
}
