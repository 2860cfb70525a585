import { type MessageTooLarge, Sender } from '../../common/kafka/sender.js';
import { checkTopicName } from '../../common/kafka/settings.js';
import type { Reject } from '../../warehouse/landing.js';
import type { Sink } from '../sink.js';
import { Checkpoints, checkpointTopic, type TopicAccess } from './produce/checkpoints.js';
import { eventMessage, rejectMessages, rejectsTopic } from './produce/messages.js';

export { rejectsTopic };

export interface TopicSinkOptions extends TopicAccess {
  /** Takes the rejects, in place of the topic `TOPIC.rejects`. */
  readonly rejects?: Pick<Sink, 'write'>;
  /** Hears of each record that was rejected here, for being too large for the topic. */
  readonly onRefused?: (reject: Reject) => void;
}

export interface TopicSink extends Sink {
  close(): Promise<void>;
}

/**
 * A topic as a sink, with all of its state on the broker. A checkpoint follows its batch, so a crash
 * between the two repeats that batch and loses nothing. Calls wait while the broker is down.
 */
export function topicSink(options: TopicSinkOptions): TopicSink {
  const { settings, topic, log, signal, onRefused } = options;
  checkTopicName(topic);
  checkTopicName(checkpointTopic(topic));
  const sender = new Sender(settings, log);
  let opened: Promise<Checkpoints> | undefined;
  const open = () => (opened ??= Checkpoints.open(options, sender));

  const keep = (rejects: readonly Reject[]): Promise<void> =>
    options.rejects?.write({ records: [], rejects }) ??
    sender.send(rejectsTopic(topic), rejects.flatMap(rejectMessages), signal);

  return {
    readCheckpoint: async (source) => (await open()).read(source),

    async write({ records, rejects, checkpoint }) {
      const checkpoints = await open();
      const refused: Reject[] = [];
      const onTooLarge = (error: MessageTooLarge) => void refused.push(toReject(error, topic));
      await sender.send(topic, records.map(eventMessage), signal, { onTooLarge });
      if (rejects.length + refused.length > 0) await keep([...rejects, ...refused]);
      await checkpoints.advance(records.length - refused.length, checkpoint);
      for (const reject of refused) onRefused?.(reject);
    },

    close: () => sender.close(),
  };
}

function toReject({ refused: { key, value } }: MessageTooLarge, topic: string): Reject {
  return {
    origin: `topic ${topic}`,
    position: `key ${String(key)}`,
    reason: "too large for the topic's max.message.bytes",
    content: String(value),
  };
}
