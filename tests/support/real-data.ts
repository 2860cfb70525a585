import { join } from 'node:path';
import type { TestContext } from 'vitest';

/** The path of a real capture. They are not in the repository, so without them the test skips. */
export function realData({ skip }: Pick<TestContext, 'skip'>, name: string) {
  const folder = process.env.WIKIFLOW_TEST_DATA;
  if (!folder) return skip('WIKIFLOW_TEST_DATA is not set');
  return join(folder, name);
}
