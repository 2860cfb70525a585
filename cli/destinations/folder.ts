import { existsSync } from 'node:fs';
import { UsageError } from '../../common/errors.js';
import { didYouMean } from '../../common/suggest.js';
import { type Location, STANDARD_INPUT, locate } from '../../ingest/files/location.js';
import { openOutputFolder } from '../../ingest/rotating/output-folder.js';
import { type RotationFlags, parseRotation } from '../../ingest/rotating/rotation.js';
import type { DestinationWork } from './destination.js';

export async function toFolder<T>(
  flags: RotationFlags & { readonly to: string },
  inputs: readonly Location[],
  work: DestinationWork<T>,
): Promise<T> {
  const { to } = flags;
  if (to === '' || to === STANDARD_INPUT || to.includes('://')) {
    throw new UsageError('--to takes warehouse, kafka or a local folder.');
  }
  // A slip of the finger must not quietly send events to a new folder.
  const meant = /^\w+$/.test(to) && !existsSync(to) && didYouMean(to, ['warehouse', 'kafka']);
  if (meant) throw new UsageError(`--to '${to}':${meant} For a new folder, write ./${to}.`);
  const folder = await openOutputFolder(locate(to), inputs, parseRotation(flags));
  try {
    return await work(folder);
  } finally {
    await folder.close();
  }
}
