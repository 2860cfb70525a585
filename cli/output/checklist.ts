import { WikiflowError } from '../../common/errors.js';

const INDENT = ' '.repeat(21);

/** Prints a line for each check as it ends, and keeps the worst exit status. */
export class Checklist {
  status = 0;

  constructor(private readonly print: (line: string) => void) {}

  /** Gives what the check found, or undefined if it failed. */
  async check<T>(
    name: string,
    work: () => T | Promise<T>,
    describe: (found: T) => string = String,
  ): Promise<T | undefined> {
    try {
      const found = await work();
      this.#report('ok', name, describe(found));
      return found;
    } catch (error) {
      if (!(error instanceof WikiflowError)) throw error;
      this.#report('failed', name, error.message);
      this.status = Math.max(this.status, error.exitStatus);
      return undefined;
    }
  }

  warn(name: string, reason: string): void {
    this.#report('warning', name, reason);
  }

  #report(verdict: string, name: string, text: string): void {
    this.print(`${verdict.padEnd(9)}${name.padEnd(12)}${text.replaceAll('\n', `\n${INDENT}`)}`);
  }
}
