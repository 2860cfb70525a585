import { randomBytes } from 'node:crypto';
import type { IncomingMessage } from 'node:http';
import type { Clock } from '../../../../common/clock.js';
import { type Login, jwtFault } from '../jwt-check.js';
import { Refusal, Violation } from './refusal.js';

const bearerOf = ({ headers }: IncomingMessage) =>
  /^Bearer (.+)$/.exec(headers.authorization ?? '')?.[1] ?? '';

/** Scoped tokens: issued for a key-pair JWT, good for one host and a limited time. */
export class Tokens {
  /** Every credential that was shown or issued, for tests that look for leaks. */
  readonly seen = new Set<string>();
  readonly #expiries = new Map<string, number>();

  constructor(
    private readonly login: Login,
    private readonly clock: Clock,
  ) {}

  requireJwt(request: IncomingMessage): void {
    this.seen.add(bearerOf(request));
    const fault = jwtFault(bearerOf(request), this.login, this.clock.now());
    if (fault) throw new Refusal(401, '390144', `JWT token is invalid: ${fault}.`);
  }

  issue({ headers }: IncomingMessage, body: Buffer, lifeMs: number): string {
    const form = new URLSearchParams(body.toString());
    const isRight =
      headers['content-type'] === 'application/x-www-form-urlencoded' &&
      form.get('grant_type') === 'urn:ietf:params:oauth:grant-type:jwt-bearer' &&
      form.get('scope') === headers.host;
    if (!isRight) throw new Violation(400, 'invalid_request');
    const now = this.clock.now();
    const token = [{ alg: 'ES256' }, { iat: now / 1000, exp: (now + lifeMs) / 1000 }]
      .map((part) => Buffer.from(JSON.stringify(part)).toString('base64url'))
      .concat(randomBytes(32).toString('base64url'))
      .join('.');
    this.#expiries.set(token, now + lifeMs);
    this.seen.add(token);
    return token;
  }

  requireScoped(request: IncomingMessage): void {
    const expiry = this.#expiries.get(bearerOf(request));
    if (expiry === undefined) throw new Refusal(401, 'UNAUTHORIZED', 'The token is not valid.');
    if (expiry <= this.clock.now()) throw new Violation(401, 'UNAUTHORIZED', 'It has expired.');
  }

  revokeAll(): void {
    this.#expiries.clear();
  }
}
