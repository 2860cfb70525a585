import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { packageRoot } from '../../common/package.js';
import { type Files, tempFolder, writeFiles } from './folders.js';

/** A copy of the shipped project, with `files` added. */
export function starterProject(files: Files = {}) {
  const folder = tempFolder();
  for (const part of ['dbt_project.yml', 'models', 'macros', 'tests/data']) {
    cpSync(join(packageRoot(), part), join(folder, part), { recursive: true });
  }
  writeFiles(folder, files);
  return folder;
}

/** A project of nothing but `files`. */
export function smallProject(files: Files) {
  return tempFolder({ 'dbt_project.yml': 'name: shop\nprofile: shop\n', ...files });
}
