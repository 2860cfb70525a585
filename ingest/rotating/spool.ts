import { createReadStream, createWriteStream } from 'node:fs';
import { mkdir, readdir, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { createGzip } from 'node:zlib';
import type { Clock } from '../../common/clock.js';
import { moveWhole } from '../../common/durable.js';
import type { Batch } from '../../warehouse/landing.js';
import { Appender } from './appender.js';
import { Journal } from './journal.js';
import { extendFiles, recordLines, rejectLines } from './lines.js';
import type { Rotation } from './rotation.js';

export const REJECTS_FILE = 'rejects';
const SPOOL_FILE = 'spool';
const READY_FOLDER = 'ready';
const COPY_BYTES = 1024 * 1024;

export interface SpoolOptions {
  /** Where finished files go. */
  readonly folder: string;
  /** A hidden folder inside it, for everything else. */
  readonly books: string;
  /** What the names of finished files start with. */
  readonly stem: string;
  readonly rotation: Rotation;
  readonly clock: Clock;
}

/**
 * Events that are safely stored but in no finished file yet. Each step is done first and then
 * committed to the journal, so opening it after a kill undoes or completes at most one step.
 */
export class Spool {
  private constructor(
    private readonly options: SpoolOptions,
    readonly journal: Journal,
    private readonly events: Appender,
    private readonly rejects: Appender,
  ) {}

  static async open(options: SpoolOptions): Promise<Spool> {
    const { books } = options;
    await mkdir(join(books, READY_FOLDER), { recursive: true });
    const journal = await Journal.open(join(books, 'journal'));
    const { ends, rejectBytes } = journal.progress;
    const events = await Appender.openIntact(join(books, SPOOL_FILE), ends.at(-1) ?? 0);
    const rejects = await Appender.open(join(books, REJECTS_FILE), rejectBytes);
    const spool = new Spool(options, journal, events, rejects);
    await (spool.isEmpty ? spool.#publish() : spool.finish());
    return spool;
  }

  get isEmpty(): boolean {
    return this.events.bytes === 0;
  }

  async add({ records, rejects, checkpoint }: Batch): Promise<void> {
    const { rotation, clock } = this.options;
    const lines = recordLines(records);
    if (this.events.bytes + lines.length > rotation.bytes) await this.finish();
    await Promise.all([
      this.events.append(lines),
      this.rejects.append(rejectLines(rejects, clock.now())),
    ]);
    const { finished, ends } = this.journal.progress;
    await this.journal.commit(
      { finished, ends: extendFiles(ends, lines, rotation.bytes), rejectBytes: this.rejects.bytes },
      checkpoint,
    );
    if (this.events.bytes >= rotation.bytes) await this.finish();
  }

  /** Turns all that it holds into finished files. */
  async finish(): Promise<void> {
    if (this.isEmpty) return;
    const { books, stem, rotation, clock } = this.options;
    const { progress } = this.journal;
    const ready = join(books, READY_FOLDER);
    for (const name of await readdir(ready)) await rm(join(ready, name));

    // The number gives the order, whatever the clock does.
    const time = new Date(clock.now()).toISOString().replace(/[-:]|\.\d+/g, '');
    const ending = rotation.gzip ? 'ndjson.gz' : 'ndjson';
    for (const [i, end] of progress.ends.entries()) {
      const number = String(progress.finished + i + 1).padStart(8, '0');
      const draft = await this.#copy(progress.ends[i - 1] ?? 0, end);
      await moveWhole(draft, join(ready, `${stem}-${number}-${time}.${ending}.ready`));
    }
    const finished = progress.finished + progress.ends.length;
    await this.journal.commit({ ...progress, finished, ends: [] });
    await this.events.empty();
    await this.#publish();
  }

  async close(): Promise<void> {
    await Promise.all([this.journal.close(), this.events.close(), this.rejects.close()]);
  }

  async #copy(start: number, end: number): Promise<string> {
    const { books, rotation } = this.options;
    const draft = join(books, 'draft');
    const range = { start, end: end - 1, highWaterMark: COPY_BYTES };
    await pipeline([
      createReadStream(join(books, SPOOL_FILE), range),
      ...(rotation.gzip ? [createGzip({ chunkSize: COPY_BYTES })] : []),
      createWriteStream(draft),
    ]);
    return draft;
  }

  async #publish(): Promise<void> {
    const { books, folder } = this.options;
    const ready = join(books, READY_FOLDER);
    for (const name of (await readdir(ready)).sort()) {
      await moveWhole(join(ready, name), join(folder, name.replace(/\.ready$/, '')));
    }
  }
}
