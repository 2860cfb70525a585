import { join } from 'node:path';
import { pythonEnvironment } from '../../scripts/python.js';

/** The peers run on the same line of DuckDB as we do. */
const DUCKDB = 'duckdb==1.5.*';

export async function installProgram(program: string, packages: string[]): Promise<string> {
  return join(await pythonEnvironment(program, [...packages, DUCKDB]), program);
}
