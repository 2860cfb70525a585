import { spawn } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { text } from 'node:stream/consumers';
import type { Admin } from 'kafkajs';
import { inject, onTestFinished } from 'vitest';
import { createKafka } from '../../common/kafka/client.js';
import { withAdmin } from '../../common/kafka/topics.js';
import { silentLogger } from '../../common/log.js';
import { Broker } from '../../scripts/broker/broker.js';
import type { Endpoints } from '../../scripts/broker/configuration.js';
import { javaArguments } from '../../scripts/broker/jars.js';
import { tempFolder } from '../support/folders.js';

/** The broker that all test files share. Never stop it, and use topics from `newTopic`. */
export const sharedBroker = () => clientsOf(inject('broker'));

/** A running broker for this test alone, which it may stop and start. That takes some seconds. */
export async function privateBroker() {
  const broker = await Broker.create({ folder: tempFolder() });
  onTestFinished(() => broker.stop('SIGKILL'));
  await broker.start();
  return {
    ...clientsOf(broker.endpoints),
    stop: broker.stop.bind(broker),
    start: broker.start.bind(broker),
  };
}

/** A name that no other test uses. */
export const newTopic = (prefix = 'test') => `${prefix}_${randomUUID().slice(0, 8)}`;

/** Runs one of Kafka's own tools, such as `ConsoleProducer`, and gives its output. */
export const kafkaTool = (name: string, args: string[], input?: string | Uint8Array) =>
  output('java', javaArguments(`org.apache.kafka.tools.${name}`, ...args), input);

interface Consumed {
  partition: number;
  offset: number;
  key: string | null;
  payload: string | null;
  /** Names and values in turn. */
  headers?: string[];
}

function clientsOf(endpoints: Endpoints) {
  const settings = { brokers: [endpoints.address] };
  const kafka = createKafka(settings, silentLogger);
  const kcat = (args: string[], input?: string | Uint8Array) =>
    output('kcat', ['-b', endpoints.address, ...args], input);
  return {
    ...endpoints,
    env: { WIKIFLOW_KAFKA_BROKERS: endpoints.address },
    settings,
    kafka,
    admin: <T>(work: (admin: Admin) => Promise<T>) => withAdmin(kafka, work),
    kcat,
    /** All of a topic, as an independent client sees it. */
    async read(topic: string): Promise<Consumed[]> {
      const lines = await kcat(['-C', '-t', topic, '-e', '-q', '-J', '-X', 'fetch.wait.max.ms=10']);
      return lines.split('\n').flatMap((line) => (line ? [JSON.parse(line)] : []));
    },
  };
}

async function output(program: string, args: string[], input?: string | Uint8Array) {
  const child = spawn(program, args);
  child.stdin.on('error', () => {}).end(input);
  const [stdout, stderr, [status]] = await Promise.all([
    text(child.stdout),
    text(child.stderr),
    once(child, 'close'),
  ]);
  if (status !== 0) throw new Error(`${program} exited ${status}:\n${stderr}`);
  return stdout;
}
