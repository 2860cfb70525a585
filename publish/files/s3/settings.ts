import type { Environment } from '../../../common/environment.js';
import { UsageError } from '../../../common/errors.js';

export interface BucketSettings {
  /** `s3://bucket` or `s3://bucket/prefix`. */
  readonly address: string;
  /** The HTTP address of the same place, with no slash at its end. */
  readonly url: string;
  readonly region: string;
  readonly accessKeyId: string;
  readonly secretAccessKey: string;
  readonly sessionToken: string | undefined;
  readonly attempts: number;
}

const DEFAULT_ATTEMPTS = 6;

/** Reads an `s3://` URL and AWS's variables. Credentials come from nowhere else. */
export function bucketSettings(location: string, env: Environment): BucketSettings {
  const [bucket = '', ...parts] = location.slice('s3://'.length).replace(/\/+$/, '').split('/');
  if (!/^[a-z\d][\w.-]*$/i.test(bucket)) {
    throw new UsageError('--to names no bucket. Give s3://BUCKET/PATH.');
  }
  if (parts.some((part) => /^\.{0,2}$/.test(part))) {
    throw new UsageError(`${location} has an empty part, '.' or '..' in its path.`);
  }
  const { AWS_ACCESS_KEY_ID: accessKeyId, AWS_SECRET_ACCESS_KEY: secretAccessKey } = env;
  if (!accessKeyId || !secretAccessKey) {
    throw new UsageError(
      'a bucket needs AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY. ' +
        'For a profile or a role, `aws configure export-credentials --format env` prints them.',
    );
  }
  const sessionToken = env.AWS_SESSION_TOKEN?.trim() || undefined;
  // A header that is refused would be quoted in the error.
  if (/[^!-~]/.test(accessKeyId.trim() + (sessionToken ?? ''))) {
    throw new UsageError('AWS_ACCESS_KEY_ID or AWS_SESSION_TOKEN holds a space or a line break.');
  }
  const region = env.AWS_REGION || env.AWS_DEFAULT_REGION || 'us-east-1';
  if (!/^[\w-]+$/.test(region)) {
    throw new UsageError(`AWS_REGION is '${region}'. Give a name such as eu-west-1.`);
  }
  const attempts = Number(env.AWS_MAX_ATTEMPTS || DEFAULT_ATTEMPTS);
  if (!Number.isInteger(attempts) || attempts < 1) {
    throw new UsageError('AWS_MAX_ATTEMPTS must be a whole number of at least 1.');
  }
  return {
    address: [`s3://${bucket}`, ...parts].join('/'),
    url: [bucketUrl(bucket, region, env), ...parts.map(encodeKey)].join('/'),
    region,
    accessKeyId: accessKeyId.trim(),
    secretAccessKey: secretAccessKey.trim(),
    sessionToken,
    attempts,
  };
}

/** As a signature spells it, which is stricter than `encodeURIComponent`. */
export function encodeKey(key: string): string {
  return encodeURIComponent(key)
    .replace(/[!'()*]/g, (mark) => `%${mark.charCodeAt(0).toString(16).toUpperCase()}`)
    .replaceAll('%2F', '/');
}

function bucketUrl(bucket: string, region: string, env: Environment): string {
  const variable = env.AWS_ENDPOINT_URL_S3 ? 'AWS_ENDPOINT_URL_S3' : 'AWS_ENDPOINT_URL';
  const endpoint = env[variable];
  if (endpoint) {
    if (!/^https?:\/\/[^@?#]+$/i.test(endpoint) || !URL.canParse(endpoint)) {
      throw new UsageError(`${variable} is not a plain URL, such as http://localhost:9000.`);
    }
    return `${endpoint.replace(/\/+$/, '')}/${bucket}`;
  }
  const host = `s3.${region}.amazonaws.com${region.startsWith('cn-') ? '.cn' : ''}`;
  // Amazon's certificate covers one label in front of the host.
  return /^[a-z\d-]+$/.test(bucket) ? `https://${bucket}.${host}` : `https://${host}/${bucket}`;
}
