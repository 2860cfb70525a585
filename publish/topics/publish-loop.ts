import { SECOND } from '../../common/duration.js';
import { WikiflowError } from '../../common/errors.js';
import type { Logger } from '../../common/log.js';
import { counted } from '../../common/printable.js';
import type { Publication } from './publication.js';
import type { Publisher } from './publisher.js';

/** Another command may refresh or rebuild a model without this one hearing of it. */
const LOOK_AGAIN_MS = 10 * SECOND;

/** Publishes beside the refreshes, so that a broker that is down holds none of them up. */
export class PublishLoop {
  /** Failed attempts, for metrics. */
  errors = 0;
  #changed = new Set<string>();
  #wake: (() => void) | undefined;
  readonly #failures = new Map<string, string>();

  constructor(
    private readonly publisher: Publisher,
    private readonly log: Logger,
  ) {}

  notify(models: readonly string[]): void {
    for (const model of models) this.#changed.add(model);
    if (models.length > 0) this.#wake?.();
  }

  /** `list` gives the publications whose models exist, as they stand. */
  async run(
    list: () => readonly Publication[],
    signal: AbortSignal,
    lookAgainMs = LOOK_AGAIN_MS,
  ): Promise<void> {
    let lookAgainAt = 0;
    while (!signal.aborted) {
      if (this.#changed.size === 0) await this.#idle(lookAgainAt - Date.now(), signal);
      const changed = this.#changed;
      this.#changed = new Set();
      const isTimeForAll = Date.now() >= lookAgainAt;
      if (isTimeForAll) lookAgainAt = Date.now() + lookAgainMs;
      const due = list().filter(({ model }) => isTimeForAll || changed.has(model));
      const isPublished = await this.publishEach(due, signal);
      if (!isPublished) lookAgainAt = Math.min(lookAgainAt, Date.now() + LOOK_AGAIN_MS);
    }
  }

  /** Gives whether all were published. A failure is logged when it begins and when it ends. */
  async publishEach(publications: readonly Publication[], signal: AbortSignal): Promise<boolean> {
    for (const publication of publications) {
      const { model, topic } = publication;
      try {
        signal.throwIfAborted();
        const sent = await this.publisher.publish(publication, signal);
        if (this.#failures.delete(model)) this.log.info(`${model} is being published again.`);
        if (sent > 0) this.log.debug(`${model}: ${counted(sent, 'message')} to ${topic}`);
      } catch (error) {
        if (signal.aborted) return false;
        if (!(error instanceof WikiflowError)) throw error;
        this.errors++;
        if (this.#failures.get(model) !== error.message)
          this.log.error(`${model} was not published to ${topic}: ${error.message}`, { model });
        this.#failures.set(model, error.message);
      }
    }
    return publications.every(({ model }) => !this.#failures.has(model));
  }

  #idle(ms: number, signal: AbortSignal): Promise<void> {
    return new Promise((resolve) => {
      const wake = (): void => {
        clearTimeout(timer);
        signal.removeEventListener('abort', wake);
        resolve();
      };
      const timer = setTimeout(wake, Math.max(0, ms));
      signal.addEventListener('abort', wake);
      this.#wake = wake;
    });
  }
}
