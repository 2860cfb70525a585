import { type FileHandle, open } from 'node:fs/promises';
import { WikiflowError } from '../../common/errors.js';

/** A file that only grows, and of which a journal says how much counts. */
export class Appender {
  private constructor(
    private readonly file: FileHandle,
    public bytes: number,
  ) {}

  /** Drops whatever follows the first `committed` bytes. */
  static async open(path: string, committed: number): Promise<Appender> {
    const file = await open(path, 'a');
    const { size } = await file.stat();
    if (size > committed) await file.truncate(committed);
    return new Appender(file, Math.min(size, committed));
  }

  /** The same, for a file that nobody else may shorten. */
  static async openIntact(path: string, committed: number): Promise<Appender> {
    const appender = await Appender.open(path, committed);
    if (appender.bytes === committed) return appender;
    await appender.close();
    throw new WikiflowError(
      `${path} has lost events: it holds ${appender.bytes} of its ${committed} bytes. Restore it, or write to another folder.`,
    );
  }

  /** Resolves once the bytes are on the disk. */
  async append(bytes: Buffer): Promise<void> {
    if (bytes.length === 0) return;
    await this.file.appendFile(bytes);
    await this.file.datasync();
    this.bytes += bytes.length;
  }

  async empty(): Promise<void> {
    await this.file.truncate(0);
    this.bytes = 0;
  }

  close(): Promise<void> {
    return this.file.close();
  }
}
