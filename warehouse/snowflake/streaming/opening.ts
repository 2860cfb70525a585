import { SECOND } from '../../../common/duration.js';
import { WikiflowError } from '../../../common/errors.js';
import { CHECKPOINT_MOVED } from '../../landing.js';
import { CallFailure } from './http.js';
import { Patience, type Surroundings } from './patience.js';
import { type ChannelStatus, type Pipe, isMissing } from './pipe.js';

/** Rows that are still uncommitted by then belong to a live writer, or will never be committed. */
const BUSY_MS = 30 * SECOND;

export interface Opening {
  readonly continuation: string;
  readonly status: ChannelStatus;
}

interface Manner {
  /** Discard uncommitted rows, which must then be sent again. */
  readonly force?: boolean;
  /** Sees each status during the wait, and may throw to end it. */
  readonly whileBusy?: (status: ChannelStatus) => Promise<void>;
}

/**
 * Opens a channel once its rows are committed. Opening at once would discard them, and two writers
 * that did so in turn would never store a row.
 */
export async function takeChannel(
  options: Surroundings & { readonly pipe: Pipe; readonly name: string },
  { force = false, whileBusy }: Manner,
): Promise<Opening> {
  const { pipe, name, clock } = options;
  const patience = new Patience(options);
  const tokensSeen = new Set<string | undefined>();
  const startedAt = clock.now();
  for (;;) {
    try {
      const opening = await patience.repeat(() => pipe.open(name, { force }));
      const { fault } = opening.status;
      if (!fault) return opening;
      const failure = new CallFailure(`channel ${name}: ${fault}`, undefined, fault);
      if (isMissing(failure)) throw failure;
      await patience.outlast(failure);
    } catch (error) {
      if (!(error instanceof CallFailure)) throw error;
      if (isMissing(error)) throw pipe.denied(error);
      if (error.status !== 409) throw error;
      if (force || error.code !== 'ERR_CHANNEL_HAS_UNCOMMITTED_DATA') await patience.outlast(error);

      const status = await patience.repeat(() => pipe.nextStatus(name));
      if (status) await whileBusy?.(status);
      tokensSeen.add(status?.token);
      const isOverdue = clock.now() - startedAt > BUSY_MS;
      if (isOverdue && tokensSeen.size > 1) throw new WikiflowError(CHECKPOINT_MOVED);
      force ||= isOverdue || status?.fault !== undefined;
    }
  }
}
