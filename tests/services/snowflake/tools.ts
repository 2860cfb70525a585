import { execFile } from 'node:child_process';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { packageRoot } from '../../../common/package.js';
import { pythonEnvironment } from '../../../scripts/python.js';

const PACKAGES = {
  // Version 5 of the connector does its networking in Rust, where run_fakesnow.py cannot refuse it.
  fakesnow: ['fakesnow==0.12.*', 'snowflake-connector-python==4.*', 'sqlglot==30.22.*'],
  sqlfluff: ['sqlfluff==4.5.*'],
};
const QUIET = {
  SNOWFLAKE_DISABLE_PLATFORM_DETECTION: 'true',
  SNOWFLAKE_DISABLE_MINICORE: 'true',
  AWS_EC2_METADATA_DISABLED: 'true',
};

/** Runs this folder's script for a Python tool, with JSON in and out. */
export async function runTool(tool: keyof typeof PACKAGES, input: unknown) {
  const bin = await pythonEnvironment(tool, PACKAGES[tool]);
  const script = join(packageRoot(), `tests/services/snowflake/run_${tool}.py`);
  const running = promisify(execFile)(join(bin, 'python'), [script], {
    env: { PATH: process.env.PATH, HOME: bin, ...QUIET },
    maxBuffer: 2 ** 28,
  });
  running.child.stdin?.on('error', () => {}).end(JSON.stringify(input));
  return JSON.parse((await running).stdout);
}
