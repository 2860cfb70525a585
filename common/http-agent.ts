import { type Dispatcher, EnvHttpProxyAgent, interceptors } from 'undici';
import { SECOND } from './duration.js';
import type { Environment } from './environment.js';
import { UsageError } from './errors.js';
import { packageVersion } from './package.js';

/** Follows redirects, and goes through the proxies that `env` names. The caller destroys it. */
export function httpAgent(env: Environment, signal: AbortSignal): Dispatcher {
  // A request's own signal does not reach a socket that is still connecting.
  const socketOptions = { signal, timeout: 10 * SECOND };
  return new EnvHttpProxyAgent({
    httpProxy: proxyIn(env, ['http_proxy', 'HTTP_PROXY', 'all_proxy', 'ALL_PROXY']),
    httpsProxy: proxyIn(env, ['https_proxy', 'HTTPS_PROXY', 'all_proxy', 'ALL_PROXY']),
    noProxy: env.no_proxy || env.NO_PROXY || '',
    // Many proxies allow CONNECT only to port 443, so plain HTTP is forwarded instead.
    proxyTunnel: false,
    connect: socketOptions,
    proxyTls: socketOptions,
  }).compose(interceptors.redirect({ maxRedirections: 10 }));
}

/** `name/version (contact)`, as Wikimedia's policy asks. Library defaults are answered 403. */
export function userAgent(env: Environment): string {
  const contact = env.WIKIFLOW_CONTACT?.trim().replace(/[^ -~]+/g, (other) =>
    encodeURIComponent(other),
  );
  return `wikiflow/${packageVersion()} (${contact || 'no contact set'})`;
}

function proxyIn(env: Environment, names: readonly string[]): string {
  const name = names.find((candidate) => env[candidate]?.trim());
  if (name === undefined) return '';
  const value = env[name]?.trim() ?? '';
  const url = value.includes('://') ? value : `http://${value}`;
  if (!/^(https?|socks5h?):/i.test(url) || !URL.canParse(url)) {
    throw new UsageError(`${name} is not the URL of a proxy, such as http://proxy.example:3128.`);
  }
  return url.replace(/^socks5h:/i, 'socks5:');
}
