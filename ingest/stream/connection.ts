import { STATUS_CODES } from 'node:http';
import { type Dispatcher, request } from 'undici';
import { MINUTE, SECOND } from '../../common/duration.js';
import type { Environment } from '../../common/environment.js';
import type { Address } from './address.js';
import { kindOfStatus, networkFailure, StreamFailure } from './failure.js';
import { httpAgent, userAgent } from './http-agent.js';
import type { Position } from './position.js';

const LONGEST_RETRY_AFTER = 15 * MINUTE;

export interface ConnectOptions {
  readonly address: Address;
  readonly env: Environment;
  readonly position: Position;
  readonly silenceMs: number;
  readonly signal: AbortSignal;
}

export interface Connection {
  /** The time on the server's clock, if it tells. */
  readonly serverTime: number | undefined;
  /** Ends when the server closes the stream; any other end throws a `StreamFailure`. */
  readonly chunks: AsyncIterable<Buffer>;
  close(): Promise<void>;
}

/** Opens an event stream at `position`, or throws a `StreamFailure`. */
export async function connect(options: ConnectOptions): Promise<Connection> {
  const { address, env, position, silenceMs, signal } = options;
  const agent = httpAgent(env);
  const url = new URL(address.url);
  if (position.since !== undefined) url.search += `${url.search && '&'}since=${position.since}`;
  try {
    const answer = request(url, {
      dispatcher: agent,
      headers: {
        accept: 'text/event-stream',
        'cache-control': 'no-cache',
        'user-agent': userAgent(env),
        authorization: address.authorization,
        // Headers are written as Latin-1, and this one is defined as UTF-8.
        'last-event-id':
          position.lastEventId && Buffer.from(position.lastEventId).toString('latin1'),
      },
      headersTimeout: silenceMs,
      bodyTimeout: silenceMs,
      signal,
    });
    const response = await untilAborted(answer, signal);
    response.body.on('error', () => undefined);
    await requireEventStream(response, options);
    return {
      serverTime: Date.parse(String(response.headers.date)) || undefined,
      chunks: chunksOf(response.body),
      close: () => agent.destroy(),
    };
  } catch (error) {
    await agent.destroy();
    throw error instanceof StreamFailure ? error : networkFailure(error);
  }
}

/** undici notices an abort only once it has a socket, which may take until its timeout. */
function untilAborted<T>(work: Promise<T>, signal: AbortSignal): Promise<T> {
  return new Promise((resolve, reject) => {
    const abort = (): void => reject(signal.reason);
    signal.addEventListener('abort', abort);
    work.then(resolve, reject).finally(() => signal.removeEventListener('abort', abort));
  });
}

async function* chunksOf(body: AsyncIterable<Buffer>): AsyncIterable<Buffer> {
  try {
    yield* body;
  } catch (error) {
    throw networkFailure(error);
  }
}

async function requireEventStream(
  { statusCode: status, headers, body }: Dispatcher.ResponseData,
  { address, env }: ConnectOptions,
): Promise<void> {
  if (status !== 200) {
    // A server may quote the request back, and with it a token in the query.
    const detail = address.url.search || address.authorization ? '' : await firstWords(body);
    const needsContact = status === 403 && !env.WIKIFLOW_CONTACT;
    throw new StreamFailure(
      `the server answered ${status} ${STATUS_CODES[status] ?? ''}`.trim() +
        (detail && `: ${detail}`) +
        (needsContact ? ' (Wikimedia may want a contact: set WIKIFLOW_CONTACT)' : ''),
      kindOfStatus(status),
      retryAfter(String(headers['retry-after'])),
    );
  }
  const type = String(headers['content-type'] ?? 'untyped data').replace(/;.*/, '');
  if (/^text\/event-stream/i.test(type)) return;
  if (/html/i.test(type)) throw new StreamFailure('the server sent an HTML page, not events');
  throw new StreamFailure(
    `the server sent ${type}, not an event stream (text/event-stream). ` +
      'To load a file or NDJSON from the web, pipe it in: curl -sL URL | wikiflow ingest -',
    'not-a-stream',
  );
}

async function firstWords(body: AsyncIterable<Buffer>): Promise<string> {
  const first = await body[Symbol.asyncIterator]()
    .next()
    .catch(() => undefined);
  const text = String(first?.value ?? '').replace(/<[^>]*>/g, ' ');
  return text.replace(/\s+/g, ' ').trim().slice(0, 200);
}

/** `Retry-After` is a number of seconds or a date. */
function retryAfter(header: string): number {
  const ms = /^\d+$/.test(header) ? Number(header) * SECOND : Date.parse(header) - Date.now();
  return Math.min(ms || 0, LONGEST_RETRY_AFTER);
}
