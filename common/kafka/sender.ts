import kafkajs, { type Kafka, type Producer } from 'kafkajs';
import { WikiflowError } from '../errors.js';
import type { Logger } from '../log.js';
import { counted } from '../printable.js';
import { COMPRESSION_TYPES } from './codecs.js';
import { Connection } from './connection.js';
import { hasErrorType } from './errors.js';
import { checkTopicName, type KafkaSettings } from './settings.js';
import { ensureTopic, sizeLimitOf, type TopicOptions } from './topics.js';

export { StoppedWhileDown } from './connection.js';
export { COMPACTED } from './topics.js';

export interface Message {
  readonly key: Buffer | string | null;
  /** Null is a tombstone. */
  readonly value: Buffer | string | null;
  readonly headers?: Readonly<Record<string, string>>;
}

export interface SendOptions {
  /** How to create the topic if it is missing, such as `COMPACTED`. */
  readonly create?: TopicOptions;
  /** Hears of each message that can never fit, and the others are sent. Without it, that throws. */
  readonly onTooLarge?: (error: MessageTooLarge) => void;
}

export class MessageTooLarge extends WikiflowError {
  override readonly name: string = 'MessageTooLarge';

  constructor(
    topic: string,
    readonly refused: Message,
  ) {
    super(
      `a message of ${counted(sizeOf(refused), 'byte')}, with key ` +
        `${String(refused.key).slice(0, 200)}, is too large for topic ${topic}. ` +
        "Raise the topic's max.message.bytes.",
    );
  }
}

/** At most what the protocol adds to a message. */
const MESSAGE_OVERHEAD_BYTES = 32;
/** A broker hangs up on a request above 100 MiB, which would look like an outage without end. */
const LARGEST_MESSAGE_BYTES = 96 * 1024 * 1024;
const LARGEST_BATCH_BYTES = 4 * 1024 * 1024;
/** kafkajs takes quadratic time to share a batch out among partitions. */
const LONGEST_BATCH = 2000;

/** What is known through one client. A failure ends it. */
interface Session {
  readonly kafka: Kafka;
  readonly producer: Producer;
  /** For each topic that is known to exist. */
  readonly batchBytes: Map<string, number>;
}

/**
 * Sends messages in order and at least once. The producer is not kafkajs's idempotent one: that
 * reuses sequence numbers after a failure, and a broker may then drop new messages as repeats.
 */
export class Sender {
  readonly #connection: Connection;
  #session: Session | undefined;

  constructor(
    private readonly settings: KafkaSettings,
    log: Logger,
  ) {
    this.#connection = new Connection(settings, log);
  }

  /**
   * Resolves once all in-sync replicas have every message. It waits while the broker is down, and
   * throws `StoppedWhileDown` if `signal` aborts meanwhile.
   */
  async send(
    topic: string,
    messages: readonly Message[],
    signal: AbortSignal,
    { create, onTooLarge }: SendOptions = {},
  ): Promise<void> {
    checkTopicName(topic);
    if (messages.length === 0) return;
    let done = 0;
    await this.#connection.run(async (kafka) => {
      const { producer, batchBytes } = await this.#open(kafka);
      let room = batchBytes.get(topic);
      if (room === undefined) {
        const { partitions } = this.settings;
        await ensureTopic(kafka, topic, { partitions, ...create }, signal);
        room = Math.min(await sizeLimitOf(kafka, topic), LARGEST_BATCH_BYTES);
        batchBytes.set(topic, room);
      }
      for (let first; (first = messages[done]);) {
        const { batch, bytes } = takeBatch(messages, done, room);
        if (bytes <= LARGEST_MESSAGE_BYTES && (await this.#offer(producer, topic, batch))) {
          done += batch.length;
        } else if (batch.length > 1) {
          // The limit is lower than was thought.
          room = bytes / 2;
          batchBytes.set(topic, room);
        } else {
          const error = new MessageTooLarge(topic, first);
          if (!onTooLarge) throw error;
          onTooLarge(error);
          done++;
        }
      }
    }, signal);
  }

  close(): Promise<void> {
    return this.#connection.close();
  }

  async #open(kafka: Kafka): Promise<Session> {
    if (this.#session?.kafka === kafka) return this.#session;
    const producer = kafka.producer({
      createPartitioner: kafkajs.Partitioners.DefaultPartitioner,
      allowAutoTopicCreation: false,
      retry: { retries: 0 },
    });
    await producer.connect();
    return (this.#session = { kafka, producer, batchBytes: new Map() });
  }

  /** False if the batch is too large. Only the broker can tell: its limit is on compressed bytes. */
  async #offer(producer: Producer, topic: string, messages: Message[]): Promise<boolean> {
    const compression = COMPRESSION_TYPES[this.settings.compression ?? 'gzip'];
    try {
      await producer.send({ topic, messages, compression, acks: -1 });
      return true;
    } catch (error) {
      if (hasErrorType(error, 'MESSAGE_TOO_LARGE', 'RECORD_LIST_TOO_LARGE')) return false;
      throw error;
    }
  }
}

/** As many messages as fit in `room`, and at least one. */
function takeBatch(messages: readonly Message[], start: number, room: number) {
  const batch: Message[] = [];
  let bytes = 0;
  for (const message of messages.slice(start, start + LONGEST_BATCH)) {
    const size = sizeOf(message) + MESSAGE_OVERHEAD_BYTES;
    // A hundredth is left for the batch's header, and for what compression adds to random bytes.
    if (batch.length > 0 && bytes + size > room * 0.99 - 100) break;
    batch.push(message);
    bytes += size;
  }
  return { batch, bytes };
}

function sizeOf({ key, value, headers }: Message): number {
  const headerBytes = headers ? Buffer.byteLength(JSON.stringify(headers)) : 0;
  return Buffer.byteLength(key ?? '') + Buffer.byteLength(value ?? '') + headerBytes;
}
