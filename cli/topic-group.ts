import { hostname } from 'node:os';
import type { Environment } from '../common/environment.js';
import { type Relation, relationKey } from '../warehouse/relation.js';
import { describeTarget, type Target } from '../warehouse/target.js';

/** The consumer group of a load, and what tells its table from others of the same name. */
export function groupFor(topic: string, table: Relation, target: Target, env: Environment) {
  return {
    topic,
    group: env.WIKIFLOW_KAFKA_GROUP || `wikiflow-load-${topic}`,
    destination: JSON.stringify([hostname(), describeTarget(target), relationKey(table)]),
  };
}
