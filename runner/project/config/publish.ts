import { isTopicName } from '../../../common/kafka/topic-name.js';
import type { Materialization, PublishConfig } from '../graph.js';
import type { Config } from './config.js';

export function readPublish(config: Config, { kind }: Materialization): PublishConfig | undefined {
  const field = config.get('publish');
  if (!field?.isSet) return undefined;
  if (kind === 'ephemeral') return field.reject('an ephemeral model has no rows to publish.');
  field.checkKeys({ known: ['topic', 'key', 'as'] });

  const topic = field.get('topic').requiredText();
  if (topic === undefined) return undefined;
  if (!isTopicName(topic))
    return field.reject(`'${topic}' is no topic name: use up to 249 letters, digits, . _ and -.`);
  const key = field.get('key').texts();
  const as = field.get('as').text();
  if (key.length > 0 && as !== undefined)
    return field.reject("publish takes 'key', for changed rows, or 'as', for the whole result.");
  return { topic, key: key.length === 0 ? undefined : key, as };
}
