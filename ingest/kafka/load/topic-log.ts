import kafkajs, { type Cluster, type Kafka } from 'kafkajs';
import { type FetchOptions, type Fetched, fetchFrom } from './fetch.js';

/** A topic's partitions, read by offset. After a failure, make another with a new client. */
export class TopicLog {
  readonly #cluster: Cluster;

  constructor(
    kafka: Kafka,
    readonly topic: string,
  ) {
    this.#cluster = clusterOf(kafka);
  }

  /** Looks the partitions up afresh, and gives the leader of each. */
  async leaders(): Promise<Map<number, number>> {
    await this.#cluster.connect();
    await this.#cluster.addTargetTopic(this.topic);
    await this.#cluster.refreshMetadata();
    const partitions = this.#cluster.findTopicPartitionMetadata(this.topic);
    return new Map(partitions.map(({ partitionId, leader }) => [partitionId, leader]));
  }

  /** The offset of the oldest message that a partition still has. */
  async start(partition: number): Promise<bigint> {
    const [answer] = await this.#cluster.fetchTopicsOffset([
      { topic: this.topic, partitions: [{ partition }], fromBeginning: true },
    ]);
    const offset = answer?.partitions[0]?.offset;
    if (offset === undefined) throw new kafkajs.KafkaJSError(`partition ${partition} is gone`);
    return BigInt(offset);
  }

  async fetch(leader: number, options: Omit<FetchOptions, 'topic'>): Promise<Fetched[]> {
    const broker = await this.#cluster.findBroker({ nodeId: String(leader) });
    return fetchFrom(broker, { topic: this.topic, ...options });
  }
}

/** kafkajs shows its connections to partition assigners only. This consumer is never run. */
function clusterOf(kafka: Kafka): Cluster {
  let found!: Cluster;
  kafka.consumer({
    groupId: 'unused',
    allowAutoTopicCreation: false,
    partitionAssigners: [
      (config) => {
        found = config.cluster;
        return kafkajs.PartitionAssigners.roundRobin(config);
      },
    ],
  });
  return found;
}
