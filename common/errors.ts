/** A failure that the user can act on. It is shown as a message, never as a stack trace. */
export class WikiflowError extends Error {
  override readonly name: string = 'WikiflowError';
  readonly exitStatus: number = 1;
}

/** A wrong call or broken configuration. */
export class UsageError extends WikiflowError {
  override readonly name: string = 'UsageError';
  override readonly exitStatus: number = 2;
}

/** One fault in a user's file. */
export interface Problem {
  readonly file: string;
  readonly line?: number;
  readonly message: string;
}

/** Every fault found in a project, so that one run shows them all. */
export class ProjectError extends UsageError {
  override readonly name: string = 'ProjectError';

  constructor(readonly problems: readonly Problem[]) {
    super(problems.map(formatProblem).join('\n'));
  }
}

export function formatProblem({ file, line, message }: Problem): string {
  return `${file}${line === undefined ? '' : `:${line}`}: ${message}`;
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** The system's code for an error, such as `ENOENT`. */
export function codeOf(error: unknown): string | undefined {
  return error instanceof Error && 'code' in error ? String(error.code) : undefined;
}
