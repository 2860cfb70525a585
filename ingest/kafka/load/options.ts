import type { KafkaSettings } from '../../../common/kafka/settings.js';
import type { Landing } from '../../../warehouse/landing.js';
import type { Relation } from '../../../warehouse/relation.js';
import type { GroupOptions } from './membership.js';
import type { LoadProgress } from './progress.js';

export interface LoadOptions extends GroupOptions {
  readonly settings: KafkaSettings;
  readonly landing: Landing;
  readonly table: Relation;
  /** End once everything that the topic held at the start is stored. */
  readonly untilCaughtUp?: boolean;
  /** Where the stored offset is gone, go on from the oldest message instead of failing. */
  readonly acceptGap?: boolean;
  /** Ends the load without an error, once what has been read is stored. */
  readonly signal: AbortSignal;
  /** Called after each commit and each answer from a broker. */
  readonly onProgress?: (progress: LoadProgress) => void;
}
