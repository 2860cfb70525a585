import { randomUUID } from 'node:crypto';
import { unescape } from 'node:querystring';
import { backoffDelay } from '../../common/backoff.js';
import { type Clock, systemClock } from '../../common/clock.js';
import { MINUTE, SECOND } from '../../common/duration.js';
import type { Environment } from '../../common/environment.js';
import { UsageError, codeOf } from '../../common/errors.js';
import type { Logger } from '../../common/log.js';
import { Secret } from '../../common/secret.js';
import { ALERT_EVENTS, type Alert } from './alerts.js';

const ATTEMPTS = 8;
const RETRY = { firstMs: SECOND, longestMs: MINUTE };
const ANSWER_MS = 10 * SECOND;
const MOST_WAITING = 100;
/** How long a command that has ended waits for its alerts to leave, and one that was stopped. */
const PATIENCE_MS = { ended: 15 * SECOND, stopped: 2 * SECOND };

interface Refusal {
  /** It never holds the URL. */
  readonly cause: string;
  readonly isFinal?: boolean;
  readonly retryAfterMs?: number;
}

export function webhookOf(env: Environment, log: Logger, clock = systemClock): Webhook | undefined {
  const url = env.WIKIFLOW_WEBHOOK_URL?.trim();
  if (!url) return undefined;
  if (!/^https?:\/\//i.test(url) || !URL.canParse(url))
    throw new UsageError('WIKIFLOW_WEBHOOK_URL is not an http or https URL.');
  const known: readonly string[] = ALERT_EVENTS;
  const events = env.WIKIFLOW_WEBHOOK_EVENTS?.match(/[^\s,]+/g) ?? known;
  const unknown = events.find((event) => !known.includes(event));
  if (unknown !== undefined)
    throw new UsageError(
      `WIKIFLOW_WEBHOOK_EVENTS has '${unknown}'. Choose from: ${known.join(', ')}.`,
    );
  return new Webhook(new Secret(url), events, env, log, clock);
}

/** Posts alerts in order, in the background. */
export class Webhook {
  #queue = Promise.resolve();
  #waiting = 0;
  readonly #gaveUp = new AbortController();

  constructor(
    private readonly url: Secret,
    private readonly events: readonly string[],
    private readonly env: Environment,
    private readonly log: Logger,
    private readonly clock: Clock,
  ) {}

  readonly send = (alert: Alert): void => {
    if (!this.events.includes(alert.event)) return;
    if (this.#waiting >= MOST_WAITING) return this.#warn(alert, 'too many alerts are waiting');
    const at = new Date(this.clock.now()).toISOString();
    const body = JSON.stringify({ id: randomUUID(), at, ...alert, text: chatText(alert) });
    this.#waiting++;
    this.#queue = this.#queue.then(() => this.#deliver(alert, body)).finally(() => this.#waiting--);
  };

  async close(signal: AbortSignal): Promise<void> {
    const patience = signal.aborted ? PATIENCE_MS.stopped : PATIENCE_MS.ended;
    const timer = setTimeout(() => this.#gaveUp.abort(), patience);
    await this.#queue;
    clearTimeout(timer);
  }

  async #deliver(alert: Alert, body: string): Promise<void> {
    const { signal } = this.#gaveUp;
    let cause = 'no answer in time';
    for (let attempt = 1; !signal.aborted; attempt++) {
      const refusal = await this.#post(body);
      if (refusal === undefined) return;
      cause = refusal.cause;
      if (refusal.isFinal || attempt === ATTEMPTS) break;
      const asked = Math.min(RETRY.longestMs, refusal.retryAfterMs || 0);
      await this.clock.sleep(Math.max(asked, backoffDelay(attempt, RETRY)), signal);
    }
    this.#warn(alert, cause);
  }

  async #post(body: string): Promise<Refusal | undefined> {
    const { httpAgent } = await import('../../common/http-agent.js');
    const { origin, pathname, search, username, password } = new URL(this.url.reveal());
    const login = Buffer.from(unescape(`${username}:${password}`)).toString('base64');
    const headers = {
      'content-type': 'application/json',
      ...((username || password) && { authorization: `Basic ${login}` }),
    };
    const late = new AbortController();
    const timer = setTimeout(() => late.abort(), ANSWER_MS);
    const signal = AbortSignal.any([this.#gaveUp.signal, late.signal]);
    // A redirect would turn the POST into a GET, and lose the alert quietly.
    const request = {
      origin,
      path: pathname + search,
      method: 'POST',
      headers,
      body,
      signal,
      maxRedirections: 0,
    };
    let agent: ReturnType<typeof httpAgent> | undefined;
    try {
      agent = httpAgent(this.env, signal);
      const { statusCode: status, headers: answered, body: answer } = await agent.request(request);
      await answer.dump();
      if (status < 300) return undefined;
      return {
        cause: `it answered ${status}`,
        isFinal: status < 500 && status !== 408 && status !== 429,
        retryAfterMs: Number(answered['retry-after']) * SECOND,
      };
    } catch (error) {
      if (error instanceof UsageError) return { cause: error.message, isFinal: true };
      return { cause: signal.aborted ? 'no answer in time' : (codeOf(error) ?? 'no connection') };
    } finally {
      clearTimeout(timer);
      await agent?.destroy();
    }
  }

  #warn({ event }: Alert, cause: string): void {
    this.log.warn(`the webhook was not told of a ${event}: ${cause}.`);
  }
}

/** What chat services show. An error may quote a stranger's text, which must not become a mention. */
function chatText({ project, message }: Alert): string {
  return `${project}: ${message}`
    .replaceAll('&', '&amp;')
    .replaceAll('<', '&lt;')
    .replaceAll('>', '&gt;');
}
