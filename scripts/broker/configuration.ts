import { readFileSync, writeFileSync } from 'node:fs';
import { type AddressInfo, createServer } from 'node:net';
import { join } from 'node:path';
import { UsageError } from '../../common/errors.js';
import { runTool } from './jars.js';

export const HOST = '127.0.0.1';
/** The login of the secure listeners. It is for tests, and guards nothing. */
export const TEST_USER = { username: 'tester', password: 'only-for-tests' };

/** How to reach a broker. */
export interface Endpoints {
  /** `host:port`, without TLS or a login. */
  readonly address: string;
  readonly secure?: {
    /** TLS, then PLAIN or SCRAM as `TEST_USER`. */
    readonly saslAddress: string;
    /** TLS with a client certificate. */
    readonly mutualAddress: string;
    /** Paths of PEM files. */
    readonly ca: string;
    readonly clientCert: string;
    readonly clientKey: string;
  };
}

export interface BrokerOptions {
  /** For its data, settings and log. A broker that is started here again keeps its topics. */
  readonly folder: string;
  /** Without it, a free one. */
  readonly port?: number;
  /** Adds listeners with TLS and logins, and turns ACLs on. Needs openssl. */
  readonly secure?: boolean;
}

/** Writes `server.properties`, and the certificates that it names. */
export async function configure({ folder, port = 0, secure }: BrokerOptions): Promise<Endpoints> {
  const [address = '', controller, saslAddress = '', mutualAddress = ''] = await freeAddresses([
    port,
    0,
    0,
    0,
  ]);
  const listeners = [`PLAINTEXT://${address}`, `CONTROLLER://${controller}`];
  if (secure) listeners.push(`SASL_SSL://${saslAddress}`, `SSL://${mutualAddress}`);
  const properties = {
    'process.roles': 'broker,controller',
    'node.id': 1,
    'controller.quorum.voters': `1@${controller}`,
    'controller.listener.names': 'CONTROLLER',
    listeners: listeners.join(),
    'advertised.listeners': listeners.join(),
    'listener.security.protocol.map':
      'PLAINTEXT:PLAINTEXT,CONTROLLER:PLAINTEXT,SASL_SSL:SASL_SSL,SSL:SSL',
    'log.dirs': 'data',
    'auto.create.topics.enable': false,
    'offsets.topic.replication.factor': 1,
    'offsets.topic.num.partitions': 1,
    'transaction.state.log.replication.factor': 1,
    'transaction.state.log.min.isr': 1,
    'transaction.state.log.num.partitions': 1,
    'group.initial.rebalance.delay.ms': 0,
    'group.min.session.timeout.ms': 1000,
    // A broker that was killed may register again only when its old session has ended.
    'broker.session.timeout.ms': 6000,
    'broker.heartbeat.interval.ms': 500,
    'log.cleaner.dedupe.buffer.size': 8 * 1024 * 1024,
    'num.network.threads': 2,
    'num.io.threads': 2,
    ...(secure && secureProperties(folder)),
  };
  const lines = Object.entries(properties).map(([name, value]) => `${name}=${value}\n`);
  writeFileSync(join(folder, 'server.properties'), lines.join(''));

  if (!secure) return { address };
  const ca = join(folder, 'broker.crt');
  const [clientCert, clientKey] = [join(folder, 'client.crt'), join(folder, 'client.key')];
  return { address, secure: { saslAddress, mutualAddress, ca, clientCert, clientKey } };
}

function secureProperties(folder: string) {
  writeFileSync(join(folder, 'broker.pem'), selfSigned(folder, 'broker'));
  selfSigned(folder, 'client');
  const jaas = (mechanism: string) => `listener.name.sasl_ssl.${mechanism}.sasl.jaas.config`;
  const modules = 'org.apache.kafka.common.security';
  const user = `user_${TEST_USER.username}="${TEST_USER.password}"`;
  return {
    'ssl.keystore.type': 'PEM',
    'ssl.keystore.location': 'broker.pem',
    'ssl.truststore.type': 'PEM',
    'ssl.truststore.location': 'client.crt',
    'listener.name.ssl.ssl.client.auth': 'required',
    'sasl.enabled.mechanisms': 'PLAIN,SCRAM-SHA-256,SCRAM-SHA-512',
    [jaas('plain')]: `${modules}.plain.PlainLoginModule required ${user};`,
    [jaas('scram-sha-256')]: `${modules}.scram.ScramLoginModule required;`,
    [jaas('scram-sha-512')]: `${modules}.scram.ScramLoginModule required;`,
    'authorizer.class.name': 'org.apache.kafka.metadata.authorizer.StandardAuthorizer',
    'allow.everyone.if.no.acl.found': true,
    'super.users': 'User:ANONYMOUS',
  };
}

/** Writes NAME.key and NAME.crt, and gives the text of both. */
function selfSigned(folder: string, name: string): string {
  const request =
    'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -days 365 ' +
    `-subj /CN=${name} -addext subjectAltName=IP:${HOST} -keyout ${name}.key -out ${name}.crt`;
  runTool('openssl', request.split(' '), folder);
  return ['key', 'crt'].map((end) => readFileSync(join(folder, `${name}.${end}`), 'utf8')).join('');
}

/** Port 0 stands for any. All are held at once, so that they differ. */
async function freeAddresses(ports: readonly number[]): Promise<string[]> {
  const servers = ports.map(() => createServer());
  try {
    return await Promise.all(
      servers.map(
        (server, index) =>
          new Promise<string>((resolve, reject) => {
            server.on('error', ({ message }) => reject(new UsageError(`${message}. Try --port.`)));
            server.listen(ports[index], HOST, () => {
              resolve(`${HOST}:${(server.address() as AddressInfo).port}`);
            });
          }),
      ),
    );
  } finally {
    for (const server of servers) server.close();
  }
}
