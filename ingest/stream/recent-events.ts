import { hash } from 'node:crypto';

/** Twice this many are remembered at most: well over the longest replay of a live stream. */
const GENERATION_SIZE = 30_000;

interface Sightings {
  /** The most copies that any one connection has brought. */
  landed: number;
  connection: number;
  copies: number;
}

export function fingerprintOf(data: Buffer): string {
  return hash('sha1', data, 'base64');
}

/**
 * Recognises what a reconnection replays. Copies that the stream itself holds are not replays,
 * so each connection's copies are counted.
 */
export class RecentEvents {
  #young = new Map<string, Sightings>();
  #old = new Map<string, Sightings>();
  #connection = 0;

  startConnection(): void {
    this.#connection++;
  }

  /** Notes an event, and tells whether an earlier connection brought it. */
  isRepeat(fingerprint: string): boolean {
    const seen = this.#young.get(fingerprint) ?? this.#old.get(fingerprint);
    if (!seen) {
      if (this.#young.size === GENERATION_SIZE) [this.#old, this.#young] = [this.#young, new Map()];
      this.#young.set(fingerprint, { landed: 1, connection: this.#connection, copies: 1 });
      return false;
    }
    seen.copies = seen.connection === this.#connection ? seen.copies + 1 : 1;
    seen.connection = this.#connection;
    if (seen.copies <= seen.landed) return true;
    seen.landed = seen.copies;
    return false;
  }
}
