import { WikiflowError, messageOf } from '../../../common/errors.js';
import type { Batch } from '../../../warehouse/landing.js';
import type { Fetched } from './fetch.js';
import { type Gap, expired, recreated } from './gap.js';
import {
  type Position,
  checkpointSource,
  formatPosition,
  landmarkOf,
  parsePosition,
} from './position.js';
import { recordBatches } from './record-batch.js';
import { toRows } from './rows.js';
import type { TopicLog } from './topic-log.js';

/** After a longer silence, the topic may have been made anew and filled past our offset. */
const TRUST_MS = 2000;

/** Turns one partition's answers into batches, each with the checkpoint that follows on the last. */
export class PartitionReader {
  #position: Position;
  #checkpoint: string;
  #trustedUntil = 0;

  constructor(
    private readonly log: TopicLog,
    readonly partition: number,
    readonly leader: number,
    stored: string | undefined,
  ) {
    this.#checkpoint = stored ?? '';
    this.#position = parsePosition(stored ?? '0');
  }

  get offset(): bigint {
    return this.#position.next;
  }

  /** The batch that records a new start. */
  startAt(next: bigint): Batch {
    return this.#moveTo({ next }, { records: [], rejects: [] });
  }

  /** Says so if the answer does not continue what was read before. Call it as the answer arrives. */
  async findGap({ isOutOfRange, stableEnd }: Fetched): Promise<Gap | undefined> {
    const now = Date.now();
    const { next } = this.#position;
    if (isOutOfRange) {
      const start = await this.log.start(this.partition);
      if (start > next) return expired(this.#place, next, start);
      return recreated(this.#place, next, start, 'now ends before that');
    }
    if (now > this.#trustedUntil) {
      // The broker does not show the landmark yet, nor anything after it.
      if (stableEnd < next) return undefined;
      if (await this.#isLandmarkReplaced()) {
        const start = await this.log.start(this.partition);
        return recreated(this.#place, next, start, 'now holds other messages there');
      }
    }
    this.#trustedUntil = now + TRUST_MS;
    return undefined;
  }

  async *read(fetched: Fetched): AsyncGenerator<Batch> {
    try {
      for (const batch of recordBatches(fetched)) {
        const { next, landmark } = this.#position;
        if (batch.next <= next) continue;
        const all = batch.isData ? await batch.messages() : [];
        const messages = all.filter(({ offset }) => offset >= next);
        const last = messages.at(-1);
        yield this.#moveTo(
          { next: batch.next, landmark: last ? landmarkOf(last) : landmark },
          toRows(this.log.topic, this.partition, messages, landmark),
        );
      }
    } catch (error) {
      const problem = `the batch at offset ${this.offset} cannot be read: ${messageOf(error)}`;
      throw new WikiflowError(`${this.#place}: ${problem}`, { cause: error });
    }
  }

  /** A landmark that has expired, or was compacted away, proves nothing. */
  async #isLandmarkReplaced(): Promise<boolean> {
    const { landmark } = this.#position;
    if (!landmark) return false;
    const from = [{ partition: this.partition, offset: landmark.offset }];
    const [fetched] = await this.log.fetch(this.leader, { from, maxBytes: 1, waitMs: 0 });
    const [batch] = fetched ? recordBatches(fetched) : [];
    const message = (await batch?.messages())?.find(({ offset }) => offset === landmark.offset);
    return message !== undefined && landmarkOf(message).digest !== landmark.digest;
  }

  #moveTo(position: Position, rows: Batch): Batch {
    const source = checkpointSource(this.log.topic, this.partition);
    const replaces = this.#checkpoint;
    this.#position = position;
    this.#checkpoint = formatPosition(position);
    return { ...rows, checkpoint: { source, position: this.#checkpoint, replaces } };
  }

  get #place(): string {
    return `topic ${this.log.topic}, partition ${this.partition}`;
  }
}
