import type { Clock } from '../../../common/clock.js';
import { createLogger } from '../../../common/log.js';
import { pump } from '../../../ingest/pump.js';
import type { Sink } from '../../../ingest/sink.js';
import { type StreamOptions, streamSource } from '../../../ingest/stream/stream-source.js';
import type { Batch, Reject } from '../../../warehouse/landing.js';

/** Reads streams into memory, keeping checkpoints from one read to the next. It never sleeps. */
export class Reading implements Sink, Clock {
  readonly contents: string[] = [];
  readonly keys: (string | undefined)[] = [];
  readonly rejects: Reject[] = [];
  readonly checkpoints = new Map<string, string>();
  readonly waits: number[] = [];
  logged = '';

  async read(url: string, limit: number, options: Partial<StreamOptions & Stoppable> = {}) {
    const write = (text: unknown) => Boolean((this.logged += String(text)));
    const log = createLogger({ write }, { level: 'debug', format: 'json' });
    const source = streamSource({ url, env: {}, log, clock: this, ...options });
    await pump(source, this, { limit, signal: options.signal });
    return this;
  }

  async readCheckpoint(source: string) {
    return this.checkpoints.get(source);
  }

  async write({ records, rejects, checkpoint }: Batch) {
    this.contents.push(...records.map(({ content }) => content.toString()));
    this.keys.push(...records.map(({ key }) => key));
    this.rejects.push(...rejects);
    if (checkpoint) this.checkpoints.set(checkpoint.source, checkpoint.position);
  }

  now() {
    return Date.now();
  }

  async sleep(ms: number) {
    this.waits.push(ms);
  }
}

interface Stoppable {
  signal: AbortSignal;
}

export const read: Reading['read'] = (...args) => new Reading().read(...args);
