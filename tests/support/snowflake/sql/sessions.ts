import { randomUUID } from 'node:crypto';
import { Refusal } from './dialect.js';

export interface Login {
  token: string;
  formerToken?: string;
  masterToken: string;
  state: 'live' | 'token expired' | 'master expired' | 'gone';
}

/** Session tokens and the master tokens that renew them. */
export class Sessions {
  readonly logins: Login[] = [];
  /** Every token ever given out, for tests that look for leaks. */
  readonly secrets: string[] = [];

  open() {
    const login: Login = { token: this.#token(), masterToken: this.#token(), state: 'live' };
    this.logins.push(login);
    return {
      token: login.token,
      masterToken: login.masterToken,
      validityInSeconds: 3600,
      masterValidityInSeconds: 14_400,
      sessionId: this.logins.length,
      parameters: [],
    };
  }

  check(authorization = '') {
    const given = /^Snowflake Token="(.+)"$/.exec(authorization)?.[1] ?? '';
    const login = this.logins.find(({ token, formerToken }) =>
      [token, formerToken].includes(given),
    );
    if (login === undefined)
      throw new Refusal('390104', 'User must login again to access the service.');
    if (login.state === 'gone') throw new Refusal('390111', 'Session no longer exists.');
    if (login.state !== 'live' || login.token !== given)
      throw new Refusal('390112', 'Your session has expired.');
    return login;
  }

  renew(authorization = '') {
    const login = this.logins.find(
      ({ masterToken }) => authorization === `Snowflake Token="${masterToken}"`,
    );
    if (login?.state !== 'token expired' && login?.state !== 'live')
      throw new Refusal('390114', 'Authentication token has expired.');
    if (login.state !== 'live')
      Object.assign(login, { formerToken: login.token, token: this.#token(), state: 'live' });
    return {
      sessionToken: login.token,
      masterToken: login.masterToken,
      validityInSecondsST: 3600,
      validityInSecondsMT: 14_400,
    };
  }

  end(state: Login['state']) {
    for (const login of this.logins) if (login.state === 'live') login.state = state;
  }

  #token() {
    return this.secrets[this.secrets.push(`secret-${randomUUID()}`) - 1];
  }
}
