import { existsSync } from 'node:fs';
import { mkdir, readdir, readFile, stat, writeFile } from 'node:fs/promises';
import { dirname, join, resolve } from 'node:path';
import { codeOf, messageOf, UsageError } from '../../common/errors.js';
import { packageRoot } from '../../common/package.js';
import type { Invocation, Outcome } from '../invocation.js';

const PROJECT_FILE = 'dbt_project.yml';
const FOLDERS = ['models', 'macros', 'seeds', 'tests/data'];
/** Written from here, since npm leaves files of this name out of a package. */
const GITIGNORE =
  '/data/\n/target/\n/logs/\n/dbt_packages/\n/.user.yml\n.env\n*.p8\nnode_modules\n';

export async function run({ log, print }: Invocation, dir: string): Promise<Outcome> {
  const folder = resolve(dir);
  if (existsSync(join(folder, PROJECT_FILE))) {
    throw new UsageError(`${folder} already holds a project. Name a new folder.`);
  }
  const { kept } = await copyStarter(folder).catch((error: unknown) => {
    throw new UsageError(`cannot create a project in ${folder}: ${messageOf(error)}`);
  });
  for (const file of kept) log.warn(`${file} exists already, and was left as it is.`);

  print(`Created a project in ${folder}. Next:\n`);
  if (folder !== process.cwd()) print(`  cd ${/^[\w./-]+$/.test(dir) ? dir : `"${dir}"`}`);
  print('  wikiflow up        # ingest the live stream and keep the models fresh');
  print('  wikiflow query "select * from wikichanges_most_edited"    # in a second terminal');
  return undefined;
}

/** Copies the starter project into `folder`. Files that are there already are kept, and listed. */
export async function copyStarter(folder: string): Promise<{ kept: string[] }> {
  const kept: string[] = [];
  for (const [file, content] of await starterFiles()) {
    await mkdir(dirname(join(folder, file)), { recursive: true });
    await writeFile(join(folder, file), content, { flag: 'wx' }).catch((error: unknown) => {
      if (codeOf(error) !== 'EEXIST') throw error;
      kept.push(file);
    });
  }
  return { kept };
}

async function starterFiles(): Promise<Map<string, Buffer | string>> {
  const root = packageRoot();
  const files = new Map<string, Buffer | string>();
  for (const folder of FOLDERS.filter((name) => existsSync(join(root, name)))) {
    for (const name of await readdir(join(root, folder), { recursive: true })) {
      const path = join(root, folder, name);
      if ((await stat(path)).isFile()) files.set(join(folder, name), await readFile(path));
    }
  }
  return (
    files
      .set('.gitignore', GITIGNORE)
      .set('.env.example', await readFile(join(root, '.env.example')))
      .set('profiles.yml', await readFile(join(root, 'profiles.example.yml')))
      // Last, so that a copy that was cut short is not yet a project, and can be run again.
      .set(PROJECT_FILE, await readFile(join(root, PROJECT_FILE)))
  );
}
