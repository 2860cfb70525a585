import { createReadStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import type { Readable } from 'node:stream';
import { WikiflowError, codeOf, messageOf } from '../../common/errors.js';
import { type Location, STANDARD_INPUT } from './location.js';
import type { Chunks } from './peek.js';

/** Each step of a write waits for the event loop, so a chunk must not hold it for long. */
const CHUNK_BYTES = 256 * 1024;

const SYSTEM_ERRORS: Readonly<Record<string, string>> = {
  ENOENT: 'no such file or folder',
  ENOTDIR: 'no such file or folder',
  EACCES: 'permission denied',
  ELOOP: 'its symbolic links go in a circle',
};

/** A fault of one input, which spares the others. The message leaves naming it to the reader. */
export class InputError extends WikiflowError {}

/** The bytes of a file or a pipe, to be read once. */
export class Input {
  #bytesRead = 0;
  #isClosed = false;

  constructor(
    readonly origin: string,
    private readonly stream: Readable,
    /** Known for a regular file, which never keeps its reader waiting and can be opened again. */
    readonly size?: number,
  ) {
    // An error that comes before the first read is thrown by that read.
    stream.on('error', () => {});
  }

  static async open({ name, path }: Location): Promise<Input> {
    if (path === STANDARD_INPUT) return new Input(name, process.stdin);
    const file = await stat(path).catch((error: unknown) => {
      throw unreadable(error);
    });
    const stream = createReadStream(path, { highWaterMark: CHUNK_BYTES });
    return new Input(name, stream, file.isFile() ? file.size : undefined);
  }

  /** From 0 to 1, if the size is known. */
  get fractionRead(): number | undefined {
    return this.size ? Math.min(1, this.#bytesRead / this.size) : undefined;
  }

  get isClosed(): boolean {
    return this.#isClosed;
  }

  async *chunks(): Chunks {
    try {
      for await (const chunk of this.stream as Chunks) {
        this.#bytesRead += chunk.length;
        yield chunk;
      }
    } catch (error) {
      throw unreadable(error);
    }
  }

  /** Makes a read that is waiting fail. */
  close(): void {
    this.#isClosed = true;
    this.stream.destroy();
  }
}

function unreadable(error: unknown): InputError {
  return new InputError(SYSTEM_ERRORS[codeOf(error) ?? ''] ?? messageOf(error), {
    cause: error,
  });
}
