import type { KeyObject } from 'node:crypto';
import type { Clock } from '../../../common/clock.js';
import { MINUTE, SECOND } from '../../../common/duration.js';
import { UsageError } from '../../../common/errors.js';
import type { SnowflakeTarget } from '../../target.js';
import { accountUrl, privateKeyOf } from '../account.js';
import { type Call, CallFailure, type Http, fieldsOf, textOf } from './http.js';
import { loginName, publicKeyFingerprint, signJwt } from './jwt.js';

const GRANT_TYPE = 'urn:ietf:params:oauth:grant-type:jwt-bearer';
/** For a token that does not say. Snowflake's last about twice as long. */
const ASSUMED_LIFE_MS = 5 * MINUTE;
const RENEW_AT = 0.75;

/** Where the account takes rows, and the scoped token that it takes them with. */
export interface Pass {
  readonly origin: string;
  readonly token: string;
  readonly renewAt: number;
}

/** Trades the key pair for a pass, and for another before that expires. */
export class Access {
  #key: KeyObject | undefined;
  #pass: Pass | undefined;
  #coming: Promise<Pass> | undefined;

  constructor(
    private readonly target: SnowflakeTarget,
    private readonly http: Http,
    private readonly clock: Clock,
  ) {}

  async pass(): Promise<Pass> {
    if (this.#pass && this.clock.now() < this.#pass.renewAt) return this.#pass;
    this.#coming ??= this.#obtain().finally(() => (this.#coming = undefined));
    return (this.#pass = await this.#coming);
  }

  /** For a pass that was refused, or whose host has gone. */
  discard(pass: Pass): void {
    if (this.#pass === pass) this.#pass = undefined;
  }

  async #obtain(): Promise<Pass> {
    const askedAt = this.clock.now();
    const named = await this.#ask('hostname', { method: 'GET', url: '/v2/streaming/hostname' });
    // Certificates do not cover underscores, and the scope must be the host that is called.
    const host = named.replaceAll('_', '-');
    if (!/^[a-z\d.-]+(:\d+)?$/i.test(host)) throw this.#notSnowflake('gave no host name');

    const token = await this.#ask('token', {
      method: 'POST',
      url: '/oauth/token',
      headers: { 'content-type': 'application/x-www-form-urlencoded' },
      body: new URLSearchParams({ grant_type: GRANT_TYPE, scope: host }).toString(),
    });
    if (!/^[!#-~]+$/.test(token)) throw this.#notSnowflake('gave no token');
    const origin = `${this.target.protocol ?? 'https'}://${host}`;
    return { origin, token, renewAt: askedAt + RENEW_AT * lifeOf(token, askedAt) };
  }

  /** Snowflake answers in plain text, although its reference shows an object with `field`. */
  async #ask(field: string, call: Omit<Call, 'bearer'>): Promise<string> {
    const key = (this.#key ??= privateKeyOf(this.target));
    try {
      const text = await this.http.call({
        ...call,
        url: accountUrl(this.target) + call.url,
        bearer: signJwt(loginName(this.target), key, this.clock.now()),
        headers: { ...call.headers, 'x-snowflake-authorization-token-type': 'KEYPAIR_JWT' },
      });
      return textOf(fieldsOf(text)[field]) ?? text.trim();
    } catch (error) {
      throw error instanceof CallFailure ? this.#explain(error, key) : error;
    }
  }

  #explain(failure: CallFailure, key: KeyObject): Error {
    const { status, message } = failure;
    const { user } = this.target;
    if (status === undefined || failure.isPassing) return failure;
    if (status === 404) return this.#notSnowflake('has no Snowpipe Streaming endpoint');
    const fix =
      status === 403
        ? `Check that the network policy of user ${user} admits this machine.`
        : `Check 'account' and 'user' in profiles.yml, this machine's clock, and that ` +
          `\`describe user ${user}\` shows RSA_PUBLIC_KEY_FP as ${publicKeyFingerprint(key)}.`;
    return new UsageError(`Snowpipe Streaming refused the login: ${message}\n${fix}`);
  }

  #notSnowflake(finding: string): UsageError {
    const url = accountUrl(this.target);
    return new UsageError(`${url} ${finding}. Check 'account' and 'host' in profiles.yml.`);
  }
}

/** It is measured from the token's own `iat` if it has one, since our clock may be off. */
function lifeOf(token: string, now: number): number {
  const claims = Buffer.from(token.split('.')[1] ?? '', 'base64url').toString();
  const { exp, iat = now / SECOND } = fieldsOf(claims);
  const life = (Number(exp) - Number(iat)) * SECOND;
  return life > 0 ? life : ASSUMED_LIFE_MS;
}
