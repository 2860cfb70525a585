import { type ChildProcess, spawn } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { closeSync, existsSync, mkdirSync, openSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { systemClock } from '../../common/clock.js';
import { MINUTE } from '../../common/duration.js';
import { WikiflowError } from '../../common/errors.js';
import { createKafka } from '../../common/kafka/client.js';
import { withAdmin } from '../../common/kafka/topics.js';
import { silentLogger } from '../../common/log.js';
import { type BrokerOptions, configure, type Endpoints, TEST_USER } from './configuration.js';
import { javaArguments, runTool } from './jars.js';

const LONGEST_START_MS = 3 * MINUTE;

/** A single-node Apache Kafka on loopback. It ends with this process at the latest. */
export class Broker {
  #process: ChildProcess | undefined;
  /** Resolves when the latest start's process has ended. */
  exited: Promise<unknown> = Promise.resolve();

  private constructor(
    private readonly folder: string,
    readonly endpoints: Endpoints,
  ) {}

  /** Sets it up, but does not start it. */
  static async create(options: BrokerOptions): Promise<Broker> {
    const { folder } = options;
    mkdirSync(folder, { recursive: true });
    const endpoints = await configure(options);
    if (!existsSync(join(folder, 'data/meta.properties'))) format(folder);
    return new Broker(folder, endpoints);
  }

  /** Resolves when it takes requests. After `stop`, it comes back with its ports and topics. */
  async start(): Promise<void> {
    const logFile = join(this.folder, 'broker.log');
    const args = javaArguments('kafka.Kafka', 'server.properties');
    const output = openSync(logFile, 'w');
    const child = spawn('java', args, { cwd: this.folder, stdio: ['ignore', output, output] });
    closeSync(output);
    const kill = (): void => void child.kill('SIGKILL');
    process.once('exit', kill);
    this.#process = child;
    this.exited = once(child, 'exit').finally(() => process.off('exit', kill));

    const deadline = Date.now() + LONGEST_START_MS;
    while (!(await this.#answers())) {
      if (child.exitCode !== null || child.signalCode !== null || Date.now() > deadline) {
        kill();
        const ending = readFileSync(logFile, 'utf8').slice(-3000);
        throw new WikiflowError(`The broker did not start. ${logFile} ends:\n${ending}`);
      }
      await systemClock.sleep(100);
    }
  }

  async stop(signal: 'SIGTERM' | 'SIGKILL' = 'SIGTERM'): Promise<void> {
    this.#process?.kill(signal);
    await this.exited;
  }

  #answers(): Promise<boolean> {
    const brokers = [this.endpoints.address];
    const kafka = createKafka({ brokers }, silentLogger, AbortSignal.timeout(5000));
    return withAdmin(kafka, (admin) => admin.describeCluster()).then(
      (cluster) => cluster.brokers.length > 0,
      () => false,
    );
  }
}

function format(folder: string): void {
  const { username, password } = TEST_USER;
  const args = [
    'format',
    `--cluster-id=${randomBytes(16).toString('base64url')}`,
    '--config=server.properties',
    ...[256, 512].map(
      (bits) => `--add-scram=SCRAM-SHA-${bits}=[name=${username},password=${password}]`,
    ),
  ];
  runTool('java', javaArguments('kafka.tools.StorageTool', ...args), folder);
}
