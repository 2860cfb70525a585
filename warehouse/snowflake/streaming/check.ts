import { systemClock } from '../../../common/clock.js';
import { SECOND } from '../../../common/duration.js';
import type { Environment } from '../../../common/environment.js';
import { WikiflowError } from '../../../common/errors.js';
import type { SnowflakeTarget } from '../../target.js';
import { Access } from './access.js';
import { CallFailure, Http } from './http.js';

const DEADLINE_MS = 15 * SECOND;

/** Finds the ingest host, gets a token for it and sees that it answers. Gives its name. */
export async function checkStreaming(
  target: SnowflakeTarget,
  signal: AbortSignal,
  env: Environment = process.env,
): Promise<string> {
  const http = new Http(env, signal, DEADLINE_MS);
  const hangUp = (): void => void http.close();
  signal.addEventListener('abort', hangUp);
  let fix = "Check 'account' in profiles.yml, and HTTPS_PROXY if this network needs a proxy.";
  try {
    const { origin, token } = await new Access(target, http, systemClock).pass();
    fix = 'Rows go to that host, so the firewall or proxy must admit it as well as the account.';
    await http.call({ method: 'GET', url: origin, bearer: token }).catch((error: unknown) => {
      // Any answer shows that the way is open.
      if (!(error instanceof CallFailure) || error.status === undefined) throw error;
    });
    return new URL(origin).host;
  } catch (error) {
    if (!(error instanceof CallFailure)) throw error;
    const advice = error.status === undefined ? fix : 'That should pass. Try again in a minute.';
    throw new WikiflowError(`${error.message}\n${advice}`);
  } finally {
    signal.removeEventListener('abort', hangUp);
    await http.close();
  }
}
