import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Store } from '../store.js';
import { type Answer, BucketClient, BucketError, type Call, type Surroundings } from './client.js';
import { bucketSettings } from './settings.js';
import { upload } from './upload.js';

/** A prefix in an S3-compatible bucket, given as `s3://bucket/prefix`. */
export async function openBucketStore(
  location: string,
  surroundings: Surroundings,
): Promise<Store> {
  const settings = bucketSettings(location, surroundings.env);
  const client = new BucketClient(settings, surroundings);
  const staging = await mkdtemp(join(tmpdir(), 'wikiflow-export-'));
  const ifPresent = (method: Call['method'], name: string): Promise<Answer | undefined> =>
    client.send({ method, name }).catch((error: unknown) => {
      if (error instanceof BucketError && error.kind === 'missing') return undefined;
      throw error;
    });

  return {
    address: settings.address,
    staging,
    put: (name, path) => upload(client, name, path),
    has: async (name) => (await ifPresent('HEAD', name)) !== undefined,
    readText: async (name) => (await ifPresent('GET', name))?.text,
    async remove(name) {
      await ifPresent('DELETE', name);
    },
    async close() {
      await client.close();
      await rm(staging, { recursive: true, force: true });
    },
  };
}
