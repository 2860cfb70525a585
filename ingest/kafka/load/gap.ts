import { WikiflowError } from '../../../common/errors.js';

/** The stored position is no longer in the topic. */
export class Gap extends WikiflowError {
  constructor(
    readonly finding: string,
    /** The oldest offset that the partition has. */
    readonly start: bigint,
  ) {
    super(`${finding}\nTo go on from offset ${start}, the oldest there is, add --accept-gap.`);
  }
}

export function expired(place: string, next: bigint, start: bigint): Gap {
  const offsets =
    next + 1n === start ? `offset ${next} was` : `offsets ${next} to ${start - 1n} were`;
  return new Gap(`${place}: ${offsets} deleted by the broker before being loaded.`, start);
}

export function recreated(place: string, next: bigint, start: bigint, sign: string): Gap {
  return new Gap(
    `${place} was loaded up to offset ${next - 1n}, but ${sign}. The topic was recreated or ` +
      `truncated: whatever the old one held from offset ${next} on is missing.`,
    start,
  );
}
