/** At a fifth of their size, this is some twenty seconds of events at one channel's full rate. */
const MOST_BYTES = 80 * 1024 * 1024;

/** Bounds the compressed appends that all channels together hold until they are committed. */
export class Backlog {
  #bytes = 0;
  #waiting: (() => void)[] = [];

  hold(bytes: number, until: Promise<unknown>): void {
    this.#bytes += bytes;
    const release = (): void => {
      this.#bytes -= bytes;
      for (const wake of this.#waiting.splice(0)) wake();
    };
    until.then(release, release);
  }

  async room(): Promise<void> {
    while (this.#bytes >= MOST_BYTES) await new Promise<void>((wake) => this.#waiting.push(wake));
  }
}
