import type { Invocation, Outcome } from '../../cli/invocation.js';
import type { Environment } from '../../common/environment.js';
import { createLogger } from '../../common/log.js';

type Command<Given extends unknown[]> = (
  invocation: Invocation,
  ...given: Given
) => Promise<Outcome>;

/** Calls commands of the project in `projectDir` without starting a process. Errors are thrown. */
export function inProcess(projectDir: string, env: Environment = {}) {
  return async <Given extends unknown[]>(command: Command<Given>, ...given: Given) => {
    const output = { stdout: '', stderr: '' };
    const invocation: Invocation = {
      projectDir,
      profilesDir: undefined,
      targetName: undefined,
      vars: undefined,
      env,
      log: createLogger(
        { write: (line) => Boolean((output.stderr += String(line))) },
        { level: 'info', format: 'text' },
      ),
      signal: new AbortController().signal,
      print: (line) => void (output.stdout += `${line}\n`),
    };
    const status = (await command(invocation, ...given)) ?? 0;
    return { status, ...output };
  };
}
