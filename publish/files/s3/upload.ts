import { type FileHandle, open } from 'node:fs/promises';
import { SECOND } from '../../../common/duration.js';
import { WikiflowError } from '../../../common/errors.js';
import { type BucketClient, element } from './client.js';

const PART_BYTES = 8 * 1024 * 1024;
/** S3's limit. A file that would need more gets larger parts. */
const MOST_PARTS = 10_000;
const PARTS_AT_ONCE = 4;
const ABORT_PATIENCE_MS = 5 * SECOND;

/** Sends a local file, a large one in parts. S3 shows an object only once it is complete. */
export async function upload(client: BucketClient, name: string, path: string): Promise<void> {
  const file = await open(path);
  try {
    const { size } = await file.stat();
    if (size > PART_BYTES) await uploadInParts(client, name, file, size);
    else await client.send({ method: 'PUT', name, body: await file.readFile() });
  } finally {
    await file.close();
  }
}

async function uploadInParts(
  client: BucketClient,
  name: string,
  file: FileHandle,
  size: number,
): Promise<void> {
  const begun = await client.send({ method: 'POST', name, query: { uploads: '' } });
  const uploadId = element(begun.text, 'UploadId');
  if (!uploadId) throw new WikiflowError(`${name}: the server did not begin an upload in parts.`);

  const partBytes = Math.max(PART_BYTES, Math.ceil(size / MOST_PARTS));
  const count = Math.ceil(size / partBytes);
  const parts: string[] = [];
  let next = 0;
  const sendParts = async (): Promise<void> => {
    const buffer = Buffer.allocUnsafe(partBytes);
    for (let i = next++; i < count; i = next++) {
      const body = buffer.subarray(0, Math.min(partBytes, size - i * partBytes));
      const { bytesRead } = await file.read(body, 0, body.length, i * partBytes);
      if (bytesRead < body.length) throw new WikiflowError(`${name}: its local copy is cut short.`);
      const query = { partNumber: String(i + 1), uploadId };
      const { etag } = await client.send({ method: 'PUT', name, query, body });
      parts[i] = `<Part><PartNumber>${i + 1}</PartNumber><ETag>${etag}</ETag></Part>`;
    }
  };

  try {
    const senders = Array.from({ length: PARTS_AT_ONCE }, () =>
      sendParts().finally(() => (next = count)),
    );
    // None may still be sending when the upload is aborted.
    await Promise.allSettled(senders);
    await Promise.all(senders);
    const body = Buffer.from(
      `<CompleteMultipartUpload>${parts.join('')}</CompleteMultipartUpload>`,
    );
    await client.send({ method: 'POST', name, query: { uploadId }, body });
  } catch (error) {
    // Parts that are left behind are invisible, but billed.
    const abort = { method: 'DELETE', name, query: { uploadId } } as const;
    await client.sendOnce(abort, AbortSignal.timeout(ABORT_PATIENCE_MS)).catch(() => undefined);
    throw error;
  }
}
