import { createHash, timingSafeEqual } from 'node:crypto';
import type { IncomingMessage } from 'node:http';
import { isIP, isIPv4 } from 'node:net';
import type { Environment } from '../common/environment.js';
import { UsageError } from '../common/errors.js';
import { Secret } from '../common/secret.js';
import { HttpError } from './http.js';

const SHORTEST_TOKEN = 16;

export interface ServerFlags {
  readonly port?: number;
  readonly host?: string;
  readonly public?: boolean;
}

/** Where the server listens, and whom it answers. */
export interface Access {
  readonly host: string;
  readonly port: number | undefined;
  readonly token: Secret | undefined;
  /** Undefined where any name will do. */
  readonly allowedHosts: readonly string[] | undefined;
}

export function accessOf(flags: ServerFlags, env: Environment): Access {
  const host = (flags.host ?? '127.0.0.1').replace(/^\[(.*)\]$/, '$1').toLowerCase();
  const token = env.WIKIFLOW_API_TOKEN?.trim() || undefined;
  if (host === '') throw new UsageError('--host takes an address, such as 127.0.0.1 or 0.0.0.0.');
  if (token !== undefined && (token.length < SHORTEST_TOKEN || /[^!-~]/.test(token))) {
    throw new UsageError(
      `WIKIFLOW_API_TOKEN must be ${SHORTEST_TOKEN} or more ASCII characters, without spaces. ` +
        'To make one: openssl rand -hex 24',
    );
  }
  const isLoopback =
    host === 'localhost' || host === '::1' || (isIPv4(host) && host.startsWith('127.'));
  if (!isLoopback && token === undefined && !flags.public) {
    throw new UsageError(
      `on ${host}, other machines could read every model. ` +
        'Set WIKIFLOW_API_TOKEN, or add --public to allow that.',
    );
  }
  const listed = env.WIKIFLOW_ALLOWED_HOSTS?.match(/[^\s,]+/g) ?? [];
  // A container cannot know its names, and a page that borrows one still lacks the token.
  const takesAnyName = token !== undefined && !isLoopback && listed.length === 0;
  const allowedHosts = takesAnyName ? undefined : [host, ...listed.map(hostnameOf)];
  return {
    host,
    port: flags.port,
    token: token === undefined ? undefined : new Secret(token),
    allowedHosts,
  };
}

/** Throws unless the request may be answered. `isForScript` says that it asks for JSONP. */
export function admit(access: Access, { headers }: IncomingMessage, isForScript: boolean): void {
  const { token, allowedHosts } = access;
  if (allowedHosts) checkHost(hostnameOf(headers.host ?? ''), allowedHosts);
  if (token) checkToken(headers.authorization ?? '', token, isForScript);

  // Another site could not read the answer, but it could keep a warehouse busy.
  const isFromElsewhere = headers['sec-fetch-site'] === 'cross-site';
  if (isFromElsewhere && !isForScript && headers['sec-fetch-dest'] !== 'document')
    throw new HttpError(403, "other sites' pages may not call this server.");
}

/** Any site can point a name of its own at this address, and its pages could then read from it. */
function checkHost(name: string, allowed: readonly string[]): void {
  if (isIP(name) !== 0 || /(^|\.)localhost$/.test(name) || allowed.includes(name)) return;
  throw new HttpError(
    403,
    `the host '${name}' is not this server's. To allow it, add it to WIKIFLOW_ALLOWED_HOSTS.`,
  );
}

/** A browser asks for the token as a password, and sends it from then on. It is in no URL. */
function checkToken(authorization: string, token: Secret, isForScript: boolean): void {
  const [, scheme = '', credentials = ''] = /^(bearer|basic) +(\S+)$/i.exec(authorization) ?? [];
  const isBasic = scheme.toLowerCase() === 'basic';
  const login = Buffer.from(credentials, 'base64').toString();
  const given = isBasic ? login.slice(login.indexOf(':') + 1) : credentials;
  if (!timingSafeEqual(digest(given), digest(token.reveal()))) {
    throw new HttpError(
      401,
      'give the token as a bearer token, or as the password of any user name.',
      {
        'www-authenticate': 'Basic realm="wikiflow", charset="UTF-8"',
      },
    );
  }
  // A browser would send the password along for any page that names this script.
  if (isBasic && isForScript) throw new HttpError(403, 'callback needs a bearer token.');
}

function digest(text: string): Buffer {
  return createHash('sha256').update(text).digest();
}

function hostnameOf(host: string): string {
  return host.toLowerCase().replace(/^\[(.*)\](:\d+)?$|\.?(:\d+)?$/, '$1');
}
