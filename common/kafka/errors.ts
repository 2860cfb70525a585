import { codeOf, messageOf, UsageError, WikiflowError } from '../errors.js';
import type { KafkaSettings } from './settings.js';

const TOPIC_SETTINGS = 'Create the topic yourself, with settings that the cluster allows.';
const LOGIN = 'Check WIKIFLOW_KAFKA_USERNAME, WIKIFLOW_KAFKA_PASSWORD and WIKIFLOW_KAFKA_SASL.';

/** The protocol's errors that no retry cures, and what does. */
const FIXES: Readonly<Record<string, string>> = {
  SASL_AUTHENTICATION_FAILED: LOGIN,
  UNSUPPORTED_SASL_MECHANISM: 'Set WIKIFLOW_KAFKA_SASL to a mechanism that the broker offers.',
  ILLEGAL_SASL_STATE: 'If this port takes no login, unset WIKIFLOW_KAFKA_SASL and its user.',
  TOPIC_AUTHORIZATION_FAILED:
    "Give this user ACLs on the topic: Read or Write, and Create if it doesn't exist.",
  GROUP_AUTHORIZATION_FAILED: 'Give this user the Read ACL on groups that start with wikiflow.',
  CLUSTER_AUTHORIZATION_FAILED: "Check this user's ACLs on the cluster.",
  INVALID_TOPIC_EXCEPTION: "Choose another name: '.' and '_' count as the same character.",
  INVALID_PARTITIONS: TOPIC_SETTINGS,
  INVALID_REPLICATION_FACTOR: TOPIC_SETTINGS,
  INVALID_CONFIG: TOPIC_SETTINGS,
  POLICY_VIOLATION: TOPIC_SETTINGS,
  INVALID_RECORD: 'A compacted topic needs keys, and a topic with a schema needs values that fit.',
  INVALID_TIMESTAMP: "Check this machine's clock.",
  UNSUPPORTED_COMPRESSION_TYPE: 'Set WIKIFLOW_KAFKA_COMPRESSION to gzip.',
  UNSUPPORTED_VERSION: 'This version of the broker is not supported.',
};

const UNTRUSTED = /CERT|^UNABLE_TO_(?:VERIFY|GET_ISSUER)|^INVALID_(?:CA|PURPOSE)$/;

/** The error to stop with, if trying again cannot help: a bad login, certificate or ACL. */
export function lastingError(error: unknown, settings: KafkaSettings): WikiflowError | undefined {
  for (const cause of causesOf(error)) {
    if (cause instanceof WikiflowError) return cause;
    const fix = fixFor(cause);
    if (fix === undefined) continue;
    const reason = reasonOf(cause);
    return new UsageError(`Broker ${settings.brokers.join(', ')}: ${reason}. ${fix}`);
  }
  return undefined;
}

/** Words for any other failure. A broker that expects TLS or a login just hangs up, hence hints. */
export function describeOutage(error: unknown, settings: KafkaSettings): string {
  const reason = reasonOf(causesOf(error).at(-1) ?? error);
  const outage = `Broker ${settings.brokers.join(', ')} is not available: ${reason}.`;
  if (reason.includes('before secure TLS')) {
    return `${outage} If this port has no TLS, set WIKIFLOW_KAFKA_TLS=false.`;
  }
  if (!/Closed connection|ECONNRESET/.test(reason) || (settings.tls && settings.login)) {
    return outage;
  }
  const unset = [!settings.tls && 'WIKIFLOW_KAFKA_TLS', !settings.login && 'WIKIFLOW_KAFKA_SASL'];
  return `${outage} If it is running, it may need ${unset.filter(Boolean).join(' or ')}.`;
}

/** Whether one of the protocol's errors, such as `MESSAGE_TOO_LARGE`, is behind this one. */
export function hasErrorType(error: unknown, ...types: readonly string[]): boolean {
  return causesOf(error).some((cause) => types.includes(typeOf(cause)));
}

function fixFor(error: Error): string | undefined {
  const code = codeOf(error) ?? '';
  if (error.name === 'KafkaJSSASLAuthenticationError') {
    // kafkajs gives this name to a connection that is lost during the login, too.
    return /connect|timed out|timeout/i.test(error.message) ? undefined : LOGIN;
  }
  if (/^ERR_SSL_.*ALERT_.*(?:CERTIFICATE|UNKNOWN_CA)/.test(code)) {
    return 'Set WIKIFLOW_KAFKA_TLS_CERT and WIKIFLOW_KAFKA_TLS_KEY to a pair that the broker trusts.';
  }
  if (code === 'ERR_SSL_WRONG_VERSION_NUMBER') return 'This port has no TLS.';
  if (code === 'ERR_TLS_CERT_ALTNAME_INVALID') {
    return "In WIKIFLOW_KAFKA_BROKERS, use a name that is on the broker's certificate.";
  }
  if (code === 'CERT_HAS_EXPIRED') return "Renew the broker's certificate.";
  if (UNTRUSTED.test(code)) {
    return "Set WIKIFLOW_KAFKA_TLS_CA to the authority that signed the broker's certificate.";
  }
  return FIXES[typeOf(error)];
}

/** kafkajs wraps an error at each layer that it passes through. Outermost first. */
function causesOf(error: unknown): Error[] {
  if (!(error instanceof Error)) return [];
  const gathered: unknown[] = 'errors' in error && Array.isArray(error.errors) ? error.errors : [];
  return [error, ...[error.cause, ...gathered].flatMap(causesOf)];
}

function typeOf(error: Error): string {
  return 'type' in error ? String(error.type) : '';
}

function reasonOf(error: unknown): string {
  const code = codeOf(error);
  // OpenSSL's own message is a line of file names and numbers.
  if (code?.startsWith('ERR_SSL_')) return code.slice(8).replaceAll('_', ' ').toLowerCase();
  return messageOf(error).replace(/^Connection error: |[.\s]+$/g, '') || (code ?? 'no answer');
}
