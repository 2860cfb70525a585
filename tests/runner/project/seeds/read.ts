import { expect } from 'vitest';
import { ProjectError } from '../../../../common/errors.js';
import type { Seed, SeedOptions } from '../../../../runner/project/graph.js';
import { readSeed } from '../../../../runner/project/seeds/read-seed.js';
import { tempFolder } from '../../../support/folders.js';

export function read(content: string | Uint8Array, options: Partial<SeedOptions> = {}) {
  const file = 'seeds/places.csv';
  const seed = { file, options: { columnTypes: {}, ...options } } as Seed;
  return readSeed(tempFolder({ [file]: content }), seed);
}

/** The message that the file is refused with. */
export async function refusal(...args: Parameters<typeof read>) {
  const error = await read(...args).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(ProjectError);
  return error.message;
}
