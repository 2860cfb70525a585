import type { Position } from './position.js';
import { RESUME_MARGIN, TopicTimes } from './topic-times.js';
import type { Assignment } from './wikimedia-id.js';

/** Moves a position along the ids of one connection. */
export class Cursor {
  readonly #times: TopicTimes;
  #lastEvent: string | undefined;
  #lastEventId: string | undefined;
  #form: 'wikimedia' | 'other' | undefined;
  /** True inside the margin, until the last event of the previous connection has gone by. */
  #isReplaying: boolean;

  constructor(
    private readonly start: Position,
    private readonly openedAt: number,
  ) {
    this.#times = new TopicTimes(start.since, start.topics);
    this.#lastEvent = start.lastEvent;
    this.#isReplaying = start.lastEvent !== undefined;
  }

  get position(): Position {
    const { asked } = this.start;
    if (this.#form === 'other') return { asked, lastEventId: this.#lastEventId };
    const since = this.#times.resumeAt;
    if (this.#form === 'wikimedia' && since !== undefined) {
      return { asked, since, topics: this.#times.times, lastEvent: this.#lastEvent };
    }
    const hasPlace = since !== undefined || this.start.lastEventId !== undefined;
    return hasPlace ? this.start : { openedAt: this.openedAt, ...this.start };
  }

  /**
   * Where to start again if an earlier connection ended before its first event. Only an id shows
   * that the server can go back, and that it has moved on in the meantime.
   */
  missedStart(id: readonly Assignment[]): Position | undefined {
    const { openedAt } = this.start;
    if (openedAt === undefined || this.#form !== undefined) return undefined;
    const hasMovedOn = id.some(({ timestamp }) => (timestamp ?? 0) > openedAt);
    return hasMovedOn ? { since: openedAt - RESUME_MARGIN } : undefined;
  }

  /** Moves past an event with an id in Wikimedia's form, and tells whether it was a replay. */
  passTimed(id: readonly Assignment[], fingerprint: string, now: number): boolean {
    this.#form = 'wikimedia';
    const isLater = this.#times.observe(id, now);
    const isReplay = this.#isReplaying && !isLater;
    this.#isReplaying = isReplay && fingerprint !== this.#lastEvent;
    if (!isReplay) this.#lastEvent = fingerprint;
    return isReplay;
  }

  /** Moves past an event with any other id. An empty one means "forget the last". */
  passOpaque(id: string): void {
    // A stray id must not cost a Wikimedia stream its place, and no header can carry a control.
    if (this.#form === 'wikimedia' || /\p{Cc}/u.test(id)) return;
    this.#form = 'other';
    this.#lastEventId = id || undefined;
  }
}
