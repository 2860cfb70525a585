import { type KeyObject, createHash, createPublicKey, createVerify } from 'node:crypto';

/** A user of the local server. */
export interface Login {
  /** A key object or PEM. */
  readonly publicKey: KeyObject | string;
  /** As it must appear in claims: no region, and `org-account` with a hyphen. */
  readonly account: string;
  readonly user: string;
}

const HOUR = 3600;
const SKEW = 60;

/** Why Snowflake would refuse a key-pair JWT, or undefined. It shares no code with our signer. */
export function jwtFault(jwt: string, login: Login, nowMs = Date.now()): string | undefined {
  const match = /^([\w-]+)\.([\w-]+)\.([\w-]+)$/.exec(jwt);
  const [, head = '', body = '', signature = ''] = match ?? [];
  let header, claims;
  try {
    [header, claims] = [head, body].map((part) => JSON.parse(atob(toBase64(part))));
  } catch {
    return 'it is not a JWT';
  }
  if (header.alg !== 'RS256') return 'its algorithm is not RS256';

  const key =
    typeof login.publicKey === 'string' ? createPublicKey(login.publicKey) : login.publicKey;
  const pem = String(key.export({ type: 'spki', format: 'pem' }));
  const fingerprint = createHash('sha256')
    .update(pem.replace(/-----.*-----|\n/g, ''), 'base64')
    .digest('base64');
  const subject = `${login.account}.${login.user}`.toUpperCase();
  if (claims.sub !== subject) return 'its subject is not a user of this account';
  if (claims.iss !== `${subject}.SHA256:${fingerprint}`) return "its issuer is not the user's key";
  if (!createVerify('RSA-SHA256').update(`${head}.${body}`).verify(key, signature, 'base64url')) {
    return 'its signature is wrong';
  }

  const now = nowMs / 1000;
  if (!Number.isInteger(claims.iat) || !Number.isInteger(claims.exp)) return 'it lacks iat or exp';
  if (claims.iat > now + SKEW) return 'it was issued in the future';
  return Math.min(claims.exp, claims.iat + HOUR) <= now ? 'it has expired' : undefined;
}

const toBase64 = (part: string) => part.replaceAll('-', '+').replaceAll('_', '/');
