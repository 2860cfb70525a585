import { crc32 } from 'node:zlib';
import type { RawRecord } from '../../landing.js';

const PRINT_BYTES = 4;

/** How much of a source is stored. */
export interface Place {
  /** The source's own position, or '' for none. */
  readonly position: string;
  /**
   * A CRC-32 of each record that is stored beyond `position`. A batch may take several appends,
   * and its source can resume only from before it.
   */
  readonly beyond?: Buffer;
}

/** How many of the first `records`, read from the place's position, are stored already. */
export function countStored({ beyond }: Place, records: readonly RawRecord[]): number {
  if (!beyond) return 0;
  const firstNew = records.findIndex(({ content }, index) => {
    const at = index * PRINT_BYTES;
    return at >= beyond.length || beyond.readUInt32LE(at) !== crc32(content);
  });
  return firstNew < 0 ? records.length : firstNew;
}

/** The place after the first records of a batch that began at `start`. */
export function placeWithin(start: Place, stored: readonly RawRecord[]): Place {
  const position = stored.at(-1)?.position;
  if (position !== undefined) return { position };
  const beyond = Buffer.alloc(stored.length * PRINT_BYTES);
  stored.forEach(({ content }, index) => beyond.writeUInt32LE(crc32(content), index * PRINT_BYTES));
  return { position: start.position, beyond };
}

/** The place after a batch of `count` records that were all stored already. */
export function placePast(start: Place, count: number, position: string): Place {
  const beyond = start.beyond?.subarray(count * PRINT_BYTES);
  return beyond?.length ? { position, beyond } : { position };
}
