import { createHash } from 'node:crypto';
import type { Consumer, Kafka } from 'kafkajs';
import { backoffDelay } from '../../../common/backoff.js';
import { systemClock } from '../../../common/clock.js';
import { SECOND } from '../../../common/duration.js';
import { messageOf } from '../../../common/errors.js';
import type { Logger } from '../../../common/log.js';
import { byDestination } from './assigner.js';

const TIMING = {
  // The least that brokers allow by default.
  sessionTimeout: 6 * SECOND,
  rebalanceTimeout: 10 * SECOND,
  heartbeatInterval: SECOND,
  metadataMaxAge: 5 * SECOND,
  // A paused consumer sleeps this long between its chores, and before it can leave.
  maxWaitTimeInMs: 100,
};
const MIRROR_MS = SECOND;
const BACKOFF = { firstMs: 250, longestMs: 10 * SECOND };
/** A group that has just been made, or whose broker has just started, fails a few times. */
const QUIET_FAILURES = 5;

export interface GroupOptions {
  readonly topic: string;
  readonly group: string;
  /** Names the table and its database. Only loaders with the same one share partitions. */
  readonly destination: string;
  readonly log: Logger;
}

/**
 * The loader's place in its consumer group, which shares the work out and shows the lag. Nothing
 * waits for it: checkpoints, not the group, keep two loaders from storing a message twice.
 */
export class Membership {
  /** Undefined while there is no word from the group, and the loader then reads every partition. */
  share: readonly number[] | undefined;
  #unmirrored = new Map<number, bigint>();
  #failures = 0;

  constructor(private readonly options: GroupOptions) {}

  /** Has a stored offset committed to the group soon. */
  mirror(partition: number, offset: bigint): void {
    this.#unmirrored.set(partition, offset);
  }

  /** Stays in the group until `signal` aborts, then commits the last offsets and leaves. */
  async keep(kafka: Kafka, signal: AbortSignal): Promise<void> {
    const { group, log } = this.options;
    for (let isLastTry = false; !isLastTry;) {
      // A load can end before the group is joined, as it does on a broker that has just started.
      isLastTry = signal.aborted;
      if (isLastTry && this.#unmirrored.size === 0) return;
      try {
        return await this.#attend(kafka, signal);
      } catch (error) {
        this.share = undefined;
        const level = ++this.#failures === QUIET_FAILURES ? 'warn' : 'debug';
        log[level](`consumer group ${group} cannot show the lag for now: ${messageOf(error)}`);
        await systemClock.sleep(backoffDelay(this.#failures, BACKOFF), signal);
      }
    }
  }

  async #attend(kafka: Kafka, signal: AbortSignal): Promise<void> {
    const { topic, group, destination, log } = this.options;
    const crashed = new AbortController();
    const over = AbortSignal.any([signal, crashed.signal]);
    const consumer = kafka.consumer({
      ...TIMING,
      groupId: group,
      allowAutoTopicCreation: false,
      partitionAssigners: [byDestination(createHash('sha256').update(destination).digest('hex'))],
      retry: { retries: 3, initialRetryTime: 100, restartOnFailure: async () => false },
    });
    consumer.on(consumer.events.CRASH, ({ payload }) => crashed.abort(payload.error));
    consumer.on(consumer.events.GROUP_JOIN, ({ payload }) => {
      // Paused, it fetches nothing and only sends heartbeats, however slow the warehouse is.
      consumer.pause([{ topic }]);
      this.share = payload.memberAssignment[topic] ?? [];
      this.#failures = 0;
      log.debug(`Group ${group} gave this loader partitions [${this.share.join(', ')}].`);
    });
    try {
      await consumer.connect();
      await consumer.subscribe({ topic });
      await consumer.run({ autoCommit: false, eachBatch: async () => {} });
      do {
        await systemClock.sleep(MIRROR_MS, over);
        crashed.signal.throwIfAborted();
        await this.#commit(consumer);
      } while (!signal.aborted);
      // What was stored during that commit.
      await this.#commit(consumer);
    } finally {
      await consumer.disconnect();
    }
  }

  /** A commit that meets a rebalance fails, and is made up for by the next. */
  async #commit(consumer: Consumer): Promise<void> {
    const { topic, log } = this.options;
    const due = [...this.#unmirrored];
    if (due.length === 0) return;
    try {
      await consumer.commitOffsets(
        due.map(([partition, offset]) => ({ topic, partition, offset: String(offset) })),
      );
      for (const [partition, offset] of due) {
        if (this.#unmirrored.get(partition) === offset) this.#unmirrored.delete(partition);
      }
    } catch (error) {
      log.debug(`Offsets were not mirrored to the group: ${messageOf(error)}`);
    }
  }
}
