/**
 * DuckDB resolves relative paths against the process's one working folder. Guests in the same
 * folder share it; a guest elsewhere waits for its turn.
 */
export class WorkingFolder {
  #home = '';
  #current = '';
  #visitors = 0;
  #vacated: Promise<void> = Promise.resolve();
  #vacate = (): void => {};

  async visit<T>(folder: string, work: () => Promise<T>): Promise<T> {
    while (this.#visitors > 0 && folder !== this.#current) await this.#vacated;
    if (this.#visitors === 0) this.#enter(folder);
    this.#visitors++;
    try {
      return await work();
    } finally {
      if (--this.#visitors === 0) this.#leave();
    }
  }

  #enter(folder: string): void {
    this.#home = process.cwd();
    if (folder !== this.#home) process.chdir(folder);
    this.#current = folder;
    this.#vacated = new Promise((resolve) => (this.#vacate = resolve));
  }

  #leave(): void {
    this.#vacate();
    if (this.#current !== this.#home) process.chdir(this.#home);
  }
}
