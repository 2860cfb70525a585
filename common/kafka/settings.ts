import { readFileSync } from 'node:fs';
import { createSecureContext, type SecureContextOptions } from 'node:tls';
import type { Environment } from '../environment.js';
import { codeOf, messageOf, UsageError } from '../errors.js';
import { isTopicName } from './topic-name.js';

const MECHANISMS = ['plain', 'scram-sha-256', 'scram-sha-512'] as const;
const COMPRESSIONS = ['gzip', 'lz4', 'snappy', 'none'] as const;
const HOST_AND_PORT = /^([\w.-]+)(?::(\d{1,5}))?$/;
const DEFAULT_PORT = 9092;

export interface Login {
  readonly mechanism: (typeof MECHANISMS)[number];
  readonly username: string;
  readonly password: string;
}

export interface KafkaSettings {
  /** Each is `host:port`. */
  readonly brokers: readonly string[];
  /** For topics that are created here. Without it, the broker decides. */
  readonly partitions?: number;
  readonly compression?: (typeof COMPRESSIONS)[number];
  // These are functions, so that printing the settings shows no secret.
  readonly tls?: () => SecureContextOptions;
  readonly login?: () => Login;
}

/** How to reach the brokers, if any are set. */
export function kafkaSettings(env: Environment): KafkaSettings | undefined {
  const brokers = (env.WIKIFLOW_KAFKA_BROKERS ?? '').split(/[\s,]+/).filter(Boolean);
  if (brokers.length === 0) return undefined;
  const [tls, login] = [tlsOptions(env), loginOf(env)];
  return {
    brokers: brokers.map(parseBroker),
    partitions: partitionCount(env),
    compression: choice(env, 'WIKIFLOW_KAFKA_COMPRESSION', COMPRESSIONS),
    tls: tls && (() => tls),
    login: login && (() => login),
  };
}

export function requireKafkaSettings(env: Environment): KafkaSettings {
  const settings = kafkaSettings(env);
  if (settings) return settings;
  throw new UsageError(
    'No broker is set. Set WIKIFLOW_KAFKA_BROKERS to host:port, such as 127.0.0.1:19092.',
  );
}

/** Gives the name back if brokers accept it. */
export function checkTopicName(name: string): string {
  if (isTopicName(name)) return name;
  throw new UsageError(
    `'${name}' cannot name a topic. Use up to 249 letters, digits, '.', '_' and '-'.`,
  );
}

function parseBroker(entry: string, index: number): string {
  const [, host, digits = DEFAULT_PORT] = HOST_AND_PORT.exec(entry) ?? [];
  const port = Number(digits);
  if (host !== undefined && port > 0 && port < 65_536) return `${host}:${port}`;
  // The entry is not quoted, since a URL may hold a password.
  throw new UsageError(
    `Entry ${index + 1} of WIKIFLOW_KAFKA_BROKERS is not host:port. ` +
      'Give a name or an IPv4 address, with no scheme and no login.',
  );
}

function partitionCount({ WIKIFLOW_KAFKA_PARTITIONS: text }: Environment): number | undefined {
  if (!text) return undefined;
  if (/^[1-9]\d{0,4}$/.test(text)) return Number(text);
  throw new UsageError(`WIKIFLOW_KAFKA_PARTITIONS is '${text}'. Give a number from 1 to 99999.`);
}

function loginOf(env: Environment): Login | undefined {
  const { WIKIFLOW_KAFKA_USERNAME: username, WIKIFLOW_KAFKA_PASSWORD: password } = env;
  const mechanism = choice(env, 'WIKIFLOW_KAFKA_SASL', MECHANISMS);
  if (mechanism && username && password) return { mechanism, username, password };
  if (!mechanism && !username && !password) return undefined;
  throw new UsageError(
    `A login needs all of WIKIFLOW_KAFKA_SASL (${MECHANISMS.join(', ')}), ` +
      'WIKIFLOW_KAFKA_USERNAME and WIKIFLOW_KAFKA_PASSWORD.',
  );
}

function tlsOptions(env: Environment): SecureContextOptions | undefined {
  const wanted = choice(env, 'WIKIFLOW_KAFKA_TLS', ['true', 'false']);
  if (wanted === 'false') return undefined;
  const ca = pem(env, 'WIKIFLOW_KAFKA_TLS_CA');
  const cert = pem(env, 'WIKIFLOW_KAFKA_TLS_CERT');
  const key = pem(env, 'WIKIFLOW_KAFKA_TLS_KEY');
  if (!wanted && !ca && !cert && !key) return undefined;
  if (!cert !== !key) {
    throw new UsageError(
      'Set both WIKIFLOW_KAFKA_TLS_CERT and WIKIFLOW_KAFKA_TLS_KEY, or neither.',
    );
  }
  const options = { ca, cert, key, passphrase: env.WIKIFLOW_KAFKA_TLS_KEY_PASSWORD };
  try {
    createSecureContext(options);
  } catch (error) {
    throw new UsageError(
      `The client certificate cannot be used (${messageOf(error)}). Check ` +
        'WIKIFLOW_KAFKA_TLS_CERT, WIKIFLOW_KAFKA_TLS_KEY and WIKIFLOW_KAFKA_TLS_KEY_PASSWORD.',
    );
  }
  return options;
}

/** A variable holds PEM text, or names a file of it. Its value may be a key, so is never quoted. */
function pem(env: Environment, name: string): string | undefined {
  const value = env[name];
  if (!value) return undefined;
  if (value.includes('-----BEGIN ')) return value.replaceAll('\\n', '\n');
  let text: string;
  try {
    text = readFileSync(value, 'utf8');
  } catch (error) {
    throw new UsageError(`The file that ${name} names cannot be read (${codeOf(error)}).`);
  }
  if (text.includes('-----BEGIN ')) return text;
  throw new UsageError(`${value}, which ${name} names, is not PEM. Convert it with openssl.`);
}

function choice<T extends string>(
  env: Environment,
  name: string,
  choices: readonly T[],
): T | undefined {
  const value = env[name]?.trim().toLowerCase();
  const chosen = choices.find((candidate) => candidate === value);
  if (chosen || !value) return chosen;
  throw new UsageError(`${name} must be one of ${choices.join(', ')}.`);
}
