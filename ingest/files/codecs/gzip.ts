import { finished } from 'node:stream/promises';
import { createGunzip } from 'node:zlib';
import type { Chunks } from '../peek.js';
import { slices } from './slices.js';

const SLICE_BYTES = 32 * 1024;
const OUTPUT_BYTES = 128 * 1024;

/** A pipeline would discard its buffered output on an error, so this feeds zlib by hand. */
export async function* inflate(chunks: Chunks): Chunks {
  const gunzip = createGunzip({ chunkSize: OUTPUT_BYTES });
  const output: Buffer[] = [];
  gunzip.on('data', (chunk: Buffer) => output.push(chunk));
  // zlib never calls back for a write that fails.
  let endWrite = (): void => {};
  gunzip.on('error', () => endWrite());

  try {
    for await (const slice of slices(chunks, SLICE_BYTES)) {
      await new Promise<void>((resolve) => {
        endWrite = resolve;
        gunzip.write(slice, () => resolve());
      });
      yield* output.splice(0);
      if (gunzip.errored) throw gunzip.errored;
    }
    await finished(gunzip.end()).catch(() => undefined);
    yield* output;
    if (gunzip.errored) throw gunzip.errored;
  } finally {
    gunzip.destroy();
  }
}
