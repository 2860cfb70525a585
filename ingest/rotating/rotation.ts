import { MINUTE, parseDuration } from '../../common/duration.js';
import { UsageError } from '../../common/errors.js';

/** When a file is finished, and how it is stored. */
export interface Rotation {
  /** Before compression. Only a file of one record is larger. */
  readonly bytes: number;
  /** Since its first record was stored. */
  readonly ageMs: number;
  readonly gzip: boolean;
}

export interface RotationFlags {
  readonly rotateSize?: string;
  readonly rotateAge?: string;
  readonly gzip?: boolean;
}

const UNITS = ['', 'k', 'm', 'g'];

export function parseRotation({ rotateSize = '64MB', rotateAge, gzip }: RotationFlags): Rotation {
  const [, amount, unit = ''] = /^(\d+(?:\.\d+)?) ?(?:([kmg])i?)?b?$/i.exec(rotateSize) ?? [];
  const bytes = Math.floor(Number(amount) * 1024 ** UNITS.indexOf(unit.toLowerCase()));
  if (!(bytes >= 1))
    throw new UsageError(`--rotate-size is '${rotateSize}'. Give a size such as 64MB.`);
  const ageMs = rotateAge === undefined ? MINUTE : parseDuration(rotateAge);
  if (!ageMs) throw new UsageError(`--rotate-age is '${rotateAge}'. Give a duration such as 5m.`);
  return { bytes, ageMs, gzip: gzip === true };
}
