// node bare-consumer.js BROKER TOPIC COUNT: kafkajs with its defaults, discarding COUNT messages.
import { randomUUID } from 'node:crypto';
import kafkajs from 'kafkajs';

const [broker, topic, count] = process.argv.slice(2);
const kafka = new kafkajs.Kafka({ brokers: [broker], logLevel: kafkajs.logLevel.NOTHING });
const consumer = kafka.consumer({ groupId: randomUUID() });
let left = Number(count);
await consumer.connect();
await consumer.subscribe({ topic, fromBeginning: true });
await consumer.run({
  async eachBatch({ batch }) {
    left -= batch.messages.length;
    if (left <= 0) process.exit(0);
  },
});
