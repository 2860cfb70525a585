import { lstat, mkdir, readdir, realpath, rm, rmdir } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { moveWhole, readIfPresent } from '../../common/durable.js';
import { WikiflowError, codeOf, messageOf } from '../../common/errors.js';
import { isClaim, lockFolder } from '../../common/folder-lock.js';
import type { Store } from './store.js';

/** Opens a folder for the files of `owner`, whom only one process at a time may act for. */
export async function openFolderStore(path: string, owner: string): Promise<Store> {
  // On the same disk as the finished files, so that a rename puts them in place.
  const staging = join(path, `.${owner}.partial`);
  await mkdir(staging, { recursive: true }).catch((error: unknown) => {
    const isFile = ['EEXIST', 'ENOTDIR'].includes(codeOf(error) ?? '');
    const cause = isFile ? 'a file is in the place of the folder' : messageOf(error);
    throw new WikiflowError(`cannot write to ${path}: ${cause}.`, { cause: error });
  });
  const release = lockFolder(staging, join(path, owner));
  const clearStaging = async (): Promise<void> => {
    for (const name of await readdir(staging)) {
      if (!isClaim(name)) await rm(join(staging, name), { recursive: true, force: true });
    }
  };
  await clearStaging();

  return {
    address: await realpath(path),
    staging,
    async put(name, from) {
      await mkdir(dirname(join(path, name)), { recursive: true });
      await moveWhole(from, join(path, name));
    },
    has: (name) => lstat(join(path, name)).then(Boolean, () => false),
    readText: (name) => readIfPresent(join(path, name)),
    async remove(name) {
      await rm(join(path, name), { force: true });
      if (name.includes('/')) await removeIfEmpty(dirname(join(path, name)));
    },
    async close() {
      await clearStaging().finally(release);
      await removeIfEmpty(staging);
    },
  };
}

function removeIfEmpty(folder: string): Promise<void> {
  return rmdir(folder).catch(() => undefined);
}
