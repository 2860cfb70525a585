import { readIfPresent, writeWhole } from '../../common/durable.js';
import { WikiflowError } from '../../common/errors.js';
import type { Checkpoint } from '../../warehouse/landing.js';
import { Appender } from './appender.js';

/** It is rewritten once it has doubled, and grown by at least this much. */
const SLACK_BYTES = 1024 * 1024;

export interface Progress {
  /** How many files have been finished. */
  readonly finished: number;
  /** Where in the spool each unfinished file ends. */
  readonly ends: readonly number[];
  readonly rejectBytes: number;
}

interface Entry {
  readonly progress: Progress;
  readonly checkpoints: readonly (readonly [source: string, position: string])[];
}

/** One line for each commit. What a whole line says has happened; nothing else has. */
export class Journal {
  progress: Progress = { finished: 0, ends: [], rejectBytes: 0 };
  readonly checkpoints = new Map<string, string>();
  #file: Appender | undefined;
  #compactBytes = 0;

  private constructor(private readonly path: string) {}

  static async open(path: string): Promise<Journal> {
    const journal = new Journal(path);
    // What follows the last line end was cut short.
    const lines = (await readIfPresent(path))?.split('\n').slice(0, -1) ?? [];
    for (const [i, line] of lines.entries()) {
      try {
        journal.#apply(JSON.parse(line) as Entry);
      } catch (error) {
        const message = `${path}:${i + 1}: this line is damaged. Restore it, or write to another folder.`;
        throw new WikiflowError(message, { cause: error });
      }
    }
    return journal;
  }

  async commit(progress: Progress, checkpoint?: Checkpoint): Promise<void> {
    const entry: Entry = {
      progress,
      checkpoints: checkpoint ? [[checkpoint.source, checkpoint.position]] : [],
    };
    if (this.#file === undefined || this.#file.bytes > 2 * this.#compactBytes + SLACK_BYTES) {
      this.#file = await this.#compact();
    }
    await this.#file.append(Buffer.from(`${JSON.stringify(entry)}\n`));
    this.#apply(entry);
  }

  async close(): Promise<void> {
    await this.#file?.close();
  }

  #apply({ progress, checkpoints }: Entry): void {
    this.progress = progress;
    for (const [source, position] of checkpoints) this.checkpoints.set(source, position);
  }

  async #compact(): Promise<Appender> {
    const whole: Entry = { progress: this.progress, checkpoints: [...this.checkpoints] };
    const text = `${JSON.stringify(whole)}\n`;
    await this.close();
    await writeWhole(this.path, text, `${this.path}.draft`);
    this.#compactBytes = Buffer.byteLength(text);
    return Appender.open(this.path, this.#compactBytes);
  }
}
