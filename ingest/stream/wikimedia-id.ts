/** One entry of a Wikimedia event id: where the server stands in one data centre's topic. */
export interface Assignment {
  readonly topic: string;
  readonly partition?: number;
  /** The time of the topic's last delivered event plus 1 ms; null if it had no readable time. */
  readonly timestamp?: number | null;
  /** Where a topic that has delivered nothing will start; -1 is its end. */
  readonly offset?: number;
}

/** The entries of an id in Wikimedia's form, of which at least one has a time. */
export function parseWikimediaId(id: string): readonly Assignment[] | undefined {
  if (!id.startsWith('[')) return undefined;
  try {
    const entries = JSON.parse(id) as unknown[];
    const isTimed = entries.every(isAssignment) && entries.some((e) => e.timestamp !== undefined);
    return isTimed ? entries : undefined;
  } catch {
    return undefined;
  }
}

function isAssignment(entry: unknown): entry is Assignment {
  if (typeof entry !== 'object' || entry === null) return false;
  const { topic, timestamp } = entry as Record<string, unknown>;
  return typeof topic === 'string' && typeof (timestamp ?? 0) === 'number';
}
