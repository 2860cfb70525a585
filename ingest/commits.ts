import type { Receipt } from '../warehouse/landing.js';

/**
 * Batches that were sent and are not yet stored. Only a summary of each is kept, so that seconds of
 * commits cost no memory here.
 */
export class Commits<Summary> {
  readonly #awaited = new Set<Promise<void>>();
  #failure: { readonly error: unknown } | undefined;

  constructor(
    private readonly onStored: (summary: Summary) => void,
    private readonly onFailure: () => void,
  ) {}

  /** Without a receipt, the batch is stored already. */
  add(receipt: Receipt | void, summary: Summary): void {
    if (!receipt) return this.onStored(summary);
    const awaited = receipt.stored
      .then(() => this.onStored(summary))
      .catch((error: unknown) => {
        this.#failure ??= { error };
        this.onFailure();
      })
      .finally(() => this.#awaited.delete(awaited));
    this.#awaited.add(awaited);
  }

  throwIfFailed(): void {
    if (this.#failure) throw this.#failure.error;
  }

  /** Waits for them all, and throws the first failure. */
  async finish(): Promise<void> {
    await Promise.all(this.#awaited);
    this.throwIfFailed();
  }
}
