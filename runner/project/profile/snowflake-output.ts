import { Secret } from '../../../common/secret.js';
import { type Quoting, snowflakeName, type SnowflakeTarget } from '../../../warehouse/target.js';
import type { ProjectOptions } from '../options.js';
import type { Field, KeyRules } from '../yaml/field.js';
import { absolutePath, publicText, readThreads } from './values.js';

const KEYS: KeyRules = {
  known: [
    ...['type', 'account', 'user', 'role', 'warehouse', 'database', 'schema', 'threads'],
    ...['private_key_path', 'private_key', 'private_key_passphrase'],
    ...['password', 'token', 'authenticator'],
    ...['query_tag', 'client_session_keep_alive', 'host', 'port', 'protocol'],
  ],
  harmless: [
    ...['connect_retries', 'connect_timeout', 'retry_on_database_errors', 'retry_all'],
    ...['reuse_connections', 'insecure_mode', 'platform_detection_timeout_seconds'],
  ],
  lacking: ['oauth_client_id', 'oauth_client_secret', 'proxy_host', 'proxy_port'],
};
/** The others need a person at a browser or a phone, or ask a cloud's metadata service. */
const AUTHENTICATORS = ['snowflake', 'snowflake_jwt', 'oauth', 'programmatic_access_token'];
const HOST_NAME = /^[\w-]+(\.[\w-]+)*$/;
const LOOPBACK = /^(localhost|127(\.\d+){3})$/;

/** An output with dbt-snowflake's keys. The key is read only when it is used. */
export function readSnowflakeOutput(
  output: Field,
  quoting: Quoting,
  options: ProjectOptions,
): SnowflakeTarget {
  output.checkKeys(KEYS);
  const optional = (key: string) => publicText(output.get(key))?.trim() || undefined;
  const [role, warehouse] = [optional('role'), optional('warehouse')];
  const [database, schema] = [required(output.get('database')), required(output.get('schema'))];
  return {
    type: 'snowflake',
    name: output.key,
    account: readAccount(output.get('account')),
    user: required(output.get('user')),
    role: role && snowflakeName(role),
    warehouse: warehouse && snowflakeName(warehouse),
    database: snowflakeName(database, quoting.database),
    schema: snowflakeName(schema, quoting.schema),
    threads: readThreads(output.get('threads')),
    ...readCredentials(output, options),
    queryTag: optional('query_tag'),
    clientSessionKeepAlive: output.get('client_session_keep_alive').boolean(),
    ...readAddress(output),
    quoting,
    written: { database, schema, ...(role && { role }), ...(warehouse && { warehouse }) },
  };
}

function required(field: Field): string {
  const text = field.requiredText() === undefined ? undefined : publicText(field)?.trim();
  if (text === '') field.reject(`'${field.key}' is empty.`);
  return text ?? '';
}

function readAccount(field: Field): string {
  const account = required(field);
  if (account !== '' && (!HOST_NAME.test(account) || /snowflakecomputing\./i.test(account))) {
    field.reject(
      "'account' must be an identifier such as myorg-myaccount or xy12345.us-east-1, " +
        "with no 'https://' and no '.snowflakecomputing.com'.",
    );
  }
  return account;
}

function readCredentials(output: Field, options: ProjectOptions) {
  const secret = (key: string) => {
    const text = output.get(key).text();
    return text ? new Secret(text) : undefined;
  };
  const pathField = output.get('private_key_path');
  const path = pathField.text()?.trim();
  const privateKey = secret('private_key');
  if (path && privateKey) pathField.reject("give 'private_key' or 'private_key_path', not both.");
  // A path shows in messages, so a key that was put here must go no further.
  if (path && /PRIVATE KEY|^MII[\w+/=\s]{200}/.test(path)) {
    pathField.reject("'private_key_path' holds a key, not a path. Put it under 'private_key'.");
  }
  return {
    privateKeyPath: path ? absolutePath(path, options) : undefined,
    privateKey,
    privateKeyPassphrase: secret('private_key_passphrase'),
    password: secret('password'),
    token: secret('token'),
    authenticator: output.get('authenticator').choice(AUTHENTICATORS),
  };
}

function readAddress(output: Field) {
  const host = publicText(output.get('host')) || undefined;
  if (host !== undefined && !HOST_NAME.test(host)) {
    output.get('host').reject("'host' must be a bare name. 'protocol' and 'port' give the rest.");
  }
  const portText = output.get('port').text();
  const port = portText ? Number(portText) : undefined;
  if (port !== undefined && !(Number.isInteger(port) && port > 0 && port < 65_536)) {
    output.get('port').reject("'port' must be a whole number from 1 to 65535.");
  }
  const protocol = output.get('protocol').choice(['http', 'https'] as const);
  if (protocol === 'http' && !LOOPBACK.test(host ?? '')) {
    output.get('protocol').warn("with 'protocol: http', credentials travel unencrypted.");
  }
  return { host, port, protocol };
}
