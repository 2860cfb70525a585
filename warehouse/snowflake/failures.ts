import { formatDuration } from '../../common/duration.js';
import { WikiflowError } from '../../common/errors.js';

/** Snowflake refused a statement or a login, or could not be reached. */
export class SnowflakeError extends WikiflowError {
  constructor(
    message: string,
    /** Snowflake's or the driver's number for it, such as `002003`. */
    readonly code?: string,
    /** Whether Snowflake had taken the statement on. */
    readonly wasAccepted = false,
  ) {
    super(message);
  }
}

/** The driver has no deadline of its own: it retries a request up to a thousand times. */
export function within<T>(ms: number, work: Promise<T>, signal?: AbortSignal): Promise<T> {
  return new Promise((resolve, reject) => {
    const giveUp = (reason: unknown): void => {
      tidy();
      reject(reason);
    };
    const abort = (): void => giveUp(signal?.reason);
    const late = (): void =>
      giveUp(new SnowflakeError(`Snowflake did not answer within ${formatDuration(ms)}.`));
    const timer = setTimeout(late, ms);
    const tidy = (): void => {
      clearTimeout(timer);
      signal?.removeEventListener('abort', abort);
    };
    work.finally(tidy).then(resolve, reject);
    if (signal?.aborted) abort();
    else signal?.addEventListener('abort', abort);
  });
}
