import { join } from 'node:path';
import { packageRoot } from '../../common/package.js';
import { Broker } from '../../scripts/broker/broker.js';
import { type Run, run } from '../harness.js';

const BARE_CONSUMER = join(packageRoot(), 'bench/topic/bare-consumer.js');

/** Lends `work` the address of a new broker, whose data is in `folder`. */
export async function withBroker<T>(folder: string, work: (address: string) => Promise<T>) {
  const broker = await Broker.create({ folder });
  try {
    await broker.start();
    return await work(broker.endpoints.address);
  } finally {
    await broker.stop('SIGKILL');
  }
}

/** Reads a topic with kafkajs, and discards its messages. */
export function bareConsumer(address: string, topic: string, count: number): Promise<Run> {
  return run(process.execPath, [BARE_CONSUMER, address, topic, String(count)]);
}
