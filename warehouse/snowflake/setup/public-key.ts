import { createHash, type KeyObject } from 'node:crypto';

const derOf = (publicKey: KeyObject): Buffer => publicKey.export({ type: 'spki', format: 'der' });

/** The value of a user's `rsa_public_key`. */
export function publicKeyText(publicKey: KeyObject): string {
  return derOf(publicKey).toString('base64');
}

/** As `describe user` shows it, under RSA_PUBLIC_KEY_FP. */
export function keyFingerprint(publicKey: KeyObject): string {
  return `SHA256:${createHash('sha256').update(derOf(publicKey)).digest('base64')}`;
}
