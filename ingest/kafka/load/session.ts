import { isDeepStrictEqual } from 'node:util';
import { systemClock } from '../../../common/clock.js';
import { SECOND } from '../../../common/duration.js';
import type { Failures } from './failures.js';
import type { Fetched } from './fetch.js';
import { PartitionReader } from './partition-reader.js';
import { type Load, PartitionWriter } from './partition-writer.js';
import type { TopicLog } from './topic-log.js';

const FETCH = { maxBytes: 2 * 1024 * 1024, waitMs: 500 };
const SHARE_CHECK_MS = 100;
const LEADER_CHECK_MS = 5 * SECOND;

/** Reads from the stored checkpoints, for as long as nothing fails and no partition moves. */
export class Session {
  readonly #ended = new AbortController();
  readonly #writer: PartitionWriter;

  constructor(
    private readonly topicLog: TopicLog,
    private readonly load: Load,
    private readonly failures: Failures,
  ) {
    this.#writer = new PartitionWriter(load, failures, () => this.#ended.abort());
  }

  /** Gives whether the load has caught up. What was read is stored, even after a failure. */
  async run(): Promise<boolean> {
    const share = this.#shareOf(await this.topicLog.leaders());
    const byLeader = new Map<number, PartitionReader[]>();
    this.load.ledger.offsets.clear();
    try {
      for (const [partition, leader] of share) {
        byLeader.set(leader, [
          ...(byLeader.get(leader) ?? []),
          await this.#open(partition, leader),
        ]);
      }
      const following = [...byLeader].map(([leader, readers]) => this.#follow(leader, readers));
      const tasks = this.load.untilCaughtUp ? following : [...following, this.#watch(share)];
      for (const task of tasks) task.catch(() => this.#ended.abort());
      await Promise.allSettled(tasks);
      await Promise.all(tasks);
      return !this.#isOver && this.load.untilCaughtUp === true;
    } finally {
      await this.#writer.flush();
    }
  }

  get #isOver(): boolean {
    return this.#ended.signal.aborted || this.load.signal.aborted;
  }

  /** A load that is to catch up vouches for the whole topic, so it leaves nothing to others. */
  #shareOf(leaders: ReadonlyMap<number, number>): Map<number, number> {
    const share = this.load.untilCaughtUp ? undefined : this.load.membership.share;
    return new Map([...leaders].filter(([partition]) => share?.includes(partition) ?? true));
  }

  async #watch(share: ReadonlyMap<number, number>): Promise<void> {
    let [leaders, checkedAt] = [await this.topicLog.leaders(), Date.now()];
    while (!this.#isOver && isDeepStrictEqual(this.#shareOf(leaders), share)) {
      await systemClock.sleep(SHARE_CHECK_MS);
      if (Date.now() - checkedAt < LEADER_CHECK_MS) continue;
      [leaders, checkedAt] = [await this.topicLog.leaders(), Date.now()];
    }
    this.#ended.abort();
  }

  async #open(partition: number, leader: number): Promise<PartitionReader> {
    const stored = await this.#writer.readCheckpoint(partition);
    const reader = new PartitionReader(this.topicLog, partition, leader, stored);
    // Even an empty partition gets a checkpoint, or messages could expire from it unnoticed.
    if (stored === undefined)
      await this.#writer.add(reader.startAt(await this.topicLog.start(partition)));
    return reader;
  }

  /** Each leader has a loop of its own, so that waiting for a quiet one holds up no other. */
  async #follow(leader: number, readers: readonly PartitionReader[]): Promise<void> {
    const reading = new Map(readers.map((reader) => [reader.partition, reader]));
    while (reading.size > 0 && !this.#isOver) {
      const from = [...reading.values()];
      const waitMs = this.load.untilCaughtUp ? 0 : FETCH.waitMs;
      const answers = await this.topicLog.fetch(leader, { ...FETCH, from, waitMs });
      const sound: [PartitionReader, Fetched][] = [];
      for (const fetched of answers) {
        const reader = reading.get(fetched.partition);
        if (reader && (await this.#continues(reader, fetched))) sound.push([reader, fetched]);
      }
      for (const [reader, fetched] of sound) {
        for await (const batch of reader.read(fetched)) await this.#writer.add(batch);
        // The first partitions of a request fill the answer, so those that were served go last.
        const isDone = this.#isCaughtUp(reader, fetched);
        if (isDone || fetched.bytes.length > 0) reading.delete(reader.partition);
        if (!isDone) reading.set(reader.partition, reader);
      }
      this.failures.readWorked();
      this.load.onProgress?.(this.load.ledger.progress);
    }
  }

  async #continues(reader: PartitionReader, fetched: Fetched): Promise<boolean> {
    const gap = await reader.findGap(fetched);
    if (!gap) {
      this.load.ledger.ends.set(reader.partition, fetched.end);
      return true;
    }
    if (!this.load.acceptGap) throw gap;
    this.load.log.warn(`${gap.finding} Going on from offset ${gap.start}.`);
    await this.#writer.add(reader.startAt(gap.start));
    return false;
  }

  #isCaughtUp({ partition, offset }: PartitionReader, { stableEnd }: Fetched): boolean {
    const { untilCaughtUp = false, goals } = this.load;
    const goal = goals.get(partition) ?? stableEnd;
    goals.set(partition, goal);
    return untilCaughtUp && (offset >= goal || offset >= stableEnd);
  }
}
