import { requireKafkaSettings } from '../../common/kafka/settings.js';
import { rejectsTopic, type TopicSink, topicSink } from '../../ingest/kafka/topic-sink.js';
import { addTotals, NO_TOTALS } from '../../ingest/tally.js';
import type { Reject } from '../../warehouse/landing.js';
import type { Invocation } from '../invocation.js';
import type { DestinationWork } from './destination.js';

/** Each table's events go to the topic of its name. No database is opened. */
export async function toKafka<T>(
  { env, log, signal }: Invocation,
  work: DestinationWork<T>,
): Promise<T> {
  const settings = requireKafkaSettings(env);
  const sinks = new Map<string, TopicSink>();
  let correction = NO_TOTALS;
  const onRefused = (firstReject: Reject): void => {
    correction = addTotals(correction, { stored: -1, rejected: 1, firstReject });
  };
  try {
    return await work({
      sinkFor(topic) {
        const sink = sinks.get(topic) ?? topicSink({ settings, topic, log, signal, onRefused });
        sinks.set(topic, sink);
        return sink;
      },
      rejectsPlace: () => `topic ${[...sinks.keys()].map(rejectsTopic).join(', ')}`,
      correction: () => correction,
    });
  } finally {
    for (const sink of sinks.values()) await sink.close();
  }
}
