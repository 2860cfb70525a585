import { mkdir, realpath } from 'node:fs/promises';
import { join, sep } from 'node:path';
import { type Clock, systemClock } from '../../common/clock.js';
import { UsageError, WikiflowError, codeOf, messageOf } from '../../common/errors.js';
import { safeName } from '../../common/printable.js';
import type { Location } from '../files/location.js';
import type { Sink } from '../sink.js';
import { RotatingSink } from './rotating-sink.js';
import type { Rotation } from './rotation.js';
import { REJECTS_FILE } from './spool.js';

const BOOKS = '.wikiflow';

/** A folder that takes events. Each table has files and checkpoints of its own. */
export interface OutputFolder {
  sinkFor(table: string): Sink;
  /** For messages. */
  rejectsPlace(): string;
  close(): Promise<void>;
}

export async function openOutputFolder(
  { name, path }: Location,
  inputs: readonly Location[],
  rotation: Rotation,
  clock: Clock = systemClock,
): Promise<OutputFolder> {
  await mkdir(path, { recursive: true }).catch((error: unknown) => {
    const cause = codeOf(error) === 'EEXIST' ? 'it is a file, not a folder' : messageOf(error);
    throw new WikiflowError(`cannot write to ${name}: ${cause}.`, { cause: error });
  });
  const folder = await realpath(path);
  for (const input of inputs) {
    const real = await realpath(input.path).catch(() => undefined);
    if (real !== undefined && (folder + sep).startsWith(join(real, sep))) {
      throw new UsageError(`${name} lies in the input ${input.name}, so it would be read again.`);
    }
  }

  const sinks = new Map<string, RotatingSink>();
  return {
    sinkFor(table) {
      const stem = safeName(table);
      const books = join(folder, BOOKS, stem);
      const sink = sinks.get(stem) ?? new RotatingSink({ folder, books, stem, rotation, clock });
      sinks.set(stem, sink);
      return sink;
    },
    rejectsPlace: () =>
      [...sinks.keys()].map((stem) => join(name, BOOKS, stem, REJECTS_FILE)).join(' and '),
    async close() {
      await Promise.all([...sinks.values()].map((sink) => sink.close()));
    },
  };
}
