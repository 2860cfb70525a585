import { writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { Command } from 'commander';
import { portNumber } from '../../cli/usage/action.js';
import { WikiflowError } from '../../common/errors.js';
import { packageRoot } from '../../common/package.js';
import { Broker } from './broker.js';

const { port, dir, secure } = new Command('npm run broker --')
  .description('run a single-node Apache Kafka on 127.0.0.1, until stopped')
  .option('--port <n>', 'the port for clients', portNumber, 19092)
  .option('--dir <folder>', 'where it keeps its topics', join(packageRoot(), '.cache/broker'))
  .option('--secure', 'add the TLS and SASL listeners that the service tests use')
  .parse()
  .opts<{ port: number; dir: string; secure?: boolean }>();

try {
  const folder = resolve(dir);
  const broker = await Broker.create({ folder, port, secure });
  let isStopping = false;
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) {
    process.on(signal, () => {
      isStopping = true;
      void broker.stop();
    });
  }
  await broker.start();
  writeFileSync(join(folder, 'endpoints.json'), JSON.stringify(broker.endpoints));
  console.error(`Apache Kafka is running, with its topics in ${folder}. Ctrl-C stops it.`);
  console.log(`WIKIFLOW_KAFKA_BROKERS=${broker.endpoints.address}`);
  await broker.exited;
  if (!isStopping) throw new WikiflowError(`The broker ended. See ${join(folder, 'broker.log')}.`);
} catch (error) {
  if (!(error instanceof WikiflowError)) throw error;
  console.error(`error: ${error.message}`);
  process.exitCode = error.exitStatus;
}
