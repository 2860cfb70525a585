import { hash } from 'node:crypto';
import { unescape } from 'node:querystring';
import type { Environment } from '../../common/environment.js';
import { UsageError } from '../../common/errors.js';
import { parseSince } from './since.js';

const WIKIMEDIA_STREAM = 'https://stream.wikimedia.org/v2/stream/recentchange';

/** A stream's URL, split into what may be shown and what may only be sent. */
export interface Address {
  /** For messages and rejects: no password, and no query, which may hold a token. */
  readonly origin: string;
  /** Names the checkpoint. Streams that differ only in their query are kept apart. */
  readonly identity: string;
  /** What to request, less the credentials and `since`. */
  readonly url: URL;
  readonly authorization: string | undefined;
  readonly since: number | undefined;
}

export function streamUrl(env: Environment): string {
  return env.WIKIFLOW_STREAM_URL?.trim() || WIKIMEDIA_STREAM;
}

export function parseAddress(text: string): Address {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  if (!url || !/^https?:$/.test(url.protocol)) {
    // The text is not repeated, since there is no telling which part of it is a password.
    throw new UsageError(
      `The stream's address is not an http or https URL, such as ${WIKIMEDIA_STREAM}. ` +
        'Check the argument, or WIKIFLOW_STREAM_URL.',
    );
  }
  const authorization = basicAuthorization(url);
  const since = url.searchParams.get('since');
  if (since !== null) url.searchParams.delete('since');
  const origin = url.origin + url.pathname;
  return {
    origin,
    identity: url.search === '' ? origin : `${origin}#${hash('sha256', url.search).slice(0, 8)}`,
    url: new URL(origin + url.search),
    authorization,
    since: since === null ? undefined : parseSince(since),
  };
}

function basicAuthorization({ username, password }: URL): string | undefined {
  if (username === '' && password === '') return undefined;
  return `Basic ${Buffer.from(unescape(`${username}:${password}`)).toString('base64')}`;
}
