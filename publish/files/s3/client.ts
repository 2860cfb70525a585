import { createHash } from 'node:crypto';
import { AwsV4Signer } from 'aws4fetch';
import { type Dispatcher, request } from 'undici';
import { type Backoff, backoffDelay, withJitter } from '../../../common/backoff.js';
import { type Clock, systemClock } from '../../../common/clock.js';
import { MINUTE, SECOND, formatDuration } from '../../../common/duration.js';
import type { Environment } from '../../../common/environment.js';
import { WikiflowError, messageOf } from '../../../common/errors.js';
import { httpAgent } from '../../../common/http-agent.js';
import type { Logger } from '../../../common/log.js';
import { type BucketSettings, encodeKey } from './settings.js';

const BACKOFF: Backoff = { firstMs: 500, longestMs: 20 * SECOND };
const SILENCE_MS = 2 * MINUTE;
/** Codes that are worth another attempt, whatever status they come with. */
const PASSING = new Set(['RequestTimeout', 'InternalError', 'SlowDown', 'ServiceUnavailable']);

export interface Surroundings {
  readonly env: Environment;
  readonly log: Logger;
  readonly signal: AbortSignal;
  readonly clock?: Clock;
}

export interface Call {
  readonly method: 'GET' | 'HEAD' | 'PUT' | 'POST' | 'DELETE';
  readonly name: string;
  readonly query?: Readonly<Record<string, string>>;
  readonly body?: Buffer;
}

export interface Answer {
  readonly text: string;
  readonly etag: string;
}

export class BucketError extends WikiflowError {
  constructor(
    message: string,
    readonly kind: 'missing' | 'passing' | 'lasting',
  ) {
    super(message);
  }
}

/** Signed requests for the objects under one prefix. */
export class BucketClient {
  readonly #closed = new AbortController();
  readonly #agent: Dispatcher;

  constructor(
    private readonly settings: BucketSettings,
    private readonly surroundings: Surroundings,
  ) {
    this.#agent = httpAgent(surroundings.env, this.#closed.signal);
  }

  /** Tries again after a failure that may pass. */
  async send(call: Call): Promise<Answer> {
    const { log, signal, clock = systemClock } = this.surroundings;
    for (let attempt = 1; ; attempt++) {
      try {
        return await this.sendOnce(call, signal);
      } catch (error) {
        signal.throwIfAborted();
        const mayPass = error instanceof BucketError && error.kind === 'passing';
        if (!mayPass || attempt >= this.settings.attempts) throw error;
        const waitMs = withJitter(backoffDelay(attempt, BACKOFF));
        log.warn(`${error.message} Trying again in ${formatDuration(waitMs)}.`);
        await clock.sleep(waitMs, signal);
      }
    }
  }

  async sendOnce(call: Call, signal: AbortSignal): Promise<Answer> {
    const { method, name, body } = call;
    const place = `${this.settings.address}/${name}`;
    const { url, headers } = await this.#sign(call);
    const { statusCode, text, answered } = await request(url, {
      method,
      headers: Object.fromEntries(headers),
      body,
      signal,
      dispatcher: this.#agent,
      headersTimeout: SILENCE_MS,
      bodyTimeout: SILENCE_MS,
    })
      .then(async (got) => ({ ...got, text: await got.body.text(), answered: got.headers }))
      .catch((error: unknown) => {
        const cause = messageOf(error) || 'the connection failed';
        throw new BucketError(`${place}: no answer from ${url.origin}: ${cause}.`, 'passing');
      });

    // Joining the parts of an upload can fail after its status of 200 has been sent.
    const isError = statusCode >= 300 || (method === 'POST' && text.includes('<Error>'));
    if (!isError) return { text, etag: String(answered.etag ?? '') };
    const code = element(text, 'Code') ?? `status ${statusCode}`;
    const region = answered['x-amz-bucket-region'];
    const advice =
      region && region !== this.settings.region ? ` Set AWS_REGION=${String(region)}.` : '';
    const reason = [code, element(text, 'Message')?.replace(/\.$/, '')].filter(Boolean).join(': ');
    throw new BucketError(`${place}: ${reason}.${advice}`, kindOf(statusCode, code));
  }

  async close(): Promise<void> {
    await this.#agent.destroy();
    this.#closed.abort();
  }

  #sign({ method, name, query = {}, body }: Call): Promise<{ url: URL; headers: Headers }> {
    const { url, region, accessKeyId, secretAccessKey, sessionToken } = this.settings;
    const search = new URLSearchParams(query).toString();
    // With the body's hash signed, the server refuses a body that was damaged on its way.
    const hash = createHash('sha256').update(body ?? '');
    return new AwsV4Signer({
      method,
      url: `${url}/${encodeKey(name)}${search && `?${search}`}`,
      headers: { 'x-amz-content-sha256': hash.digest('hex') },
      service: 's3',
      region,
      accessKeyId,
      secretAccessKey,
      sessionToken,
    }).sign();
  }
}

/** The text of an element in one of S3's flat answers. */
export function element(xml: string, name: string): string | undefined {
  return new RegExp(`<${name}>([^<]*)</${name}>`).exec(xml)?.[1];
}

function kindOf(status: number, code: string): BucketError['kind'] {
  if (status === 404 && code !== 'NoSuchBucket') return 'missing';
  return status >= 500 || status === 429 || PASSING.has(code) ? 'passing' : 'lasting';
}
