import { randomUUID } from 'node:crypto';
import { EventEmitter, once } from 'node:events';
import { SECOND } from '../../../common/duration.js';
import { WikiflowError } from '../../../common/errors.js';
import { runTogether } from '../../../common/together.js';
import { CHECKPOINT_MOVED } from '../../landing.js';
import { CallFailure } from './http.js';
import { type Opening, takeChannel } from './opening.js';
import { Pace } from './pace.js';
import { Patience, type Surroundings } from './patience.js';
import type { ChannelStatus, Pipe } from './pipe.js';

/** Commits take seconds. A channel that makes none for this long is reopened, whatever it says. */
const STALL_MS = 60 * SECOND;
/** More would only delay a stop, and fewer would leave the channel idle while a batch is packed. */
const MOST_UNSENT = 2;

export interface Append {
  /** Never used before, so that the committed token shows exactly how far this writer got. */
  readonly token: string;
  /** Gzipped NDJSON. Without it, only the token moves. */
  readonly body?: Buffer;
  readonly plainBytes: number;
}

interface Waiting extends Append {
  isSent?: boolean;
  readonly resolve: () => void;
  readonly reject: (error: unknown) => void;
}

export interface ChannelOptions extends Surroundings {
  readonly pipe: Pipe;
  readonly name: string;
  /** Throws if the table is no longer the one that the channel was opened for. */
  readonly checkTable: () => Promise<void>;
  /** Sees each status before its commits are announced. */
  readonly onStatus: (status: ChannelStatus) => Promise<void>;
}

/**
 * An open channel. It sends appends in order, without waiting for commits, and keeps each until its
 * token is committed. In any doubt it reopens, and sends what follows the committed token again.
 */
export class Channel {
  /** Why it takes no more appends. */
  failure: { readonly error: unknown } | undefined;
  readonly #queue: Waiting[] = [];
  readonly #events = new EventEmitter();
  readonly #pace = new Pace();
  readonly #patience: Patience;
  #continuation: string | undefined;
  #committed: string | undefined;
  #isRunning = false;
  #isBroken = false;

  constructor(
    private readonly options: ChannelOptions,
    { continuation, status }: Opening,
  ) {
    this.#patience = new Patience(options);
    [this.#continuation, this.#committed] = [continuation, status.token];
  }

  /** Resolves when the append is committed. If it fails, so does every later one. */
  append(append: Append): Promise<void> {
    return new Promise((resolve, reject) => {
      if (this.failure) return reject(this.failure.error);
      this.#queue.push({ ...append, resolve, reject });
      this.#events.emit('added');
      if (!this.#isRunning) void this.#run();
    });
  }

  async room(): Promise<void> {
    while (this.#unsent.length >= MOST_UNSENT) await once(this.#events, 'sent');
  }

  get #unsent(): Waiting[] {
    return this.#queue.filter(({ body, isSent }) => body && !isSent);
  }

  get #hasRows(): boolean {
    return this.#queue.some(({ body }) => body);
  }

  async #run(): Promise<void> {
    this.#isRunning = true;
    try {
      while (this.#queue.length > 0) {
        await this.#advance().catch(async (error: unknown) => {
          if (!(error instanceof CallFailure && callsForReopening(error))) throw error;
          this.#continuation = undefined;
          await this.#patience.outlast(error);
        });
      }
    } catch (error) {
      this.failure = { error };
      for (const { reject } of this.#queue.splice(0)) reject(error);
      this.#events.emit('sent');
    }
    this.#isRunning = false;
  }

  async #advance(): Promise<void> {
    if (this.#continuation === undefined) return this.#reopen();
    if (!this.#hasRows) return this.#moveToken();
    const tasks = [(over: AbortSignal) => this.#send(over), this.#watch.bind(this)];
    await runTogether(tasks, this.options.signal);
    this.options.signal.throwIfAborted();
  }

  async #send(over: AbortSignal): Promise<void> {
    const { pipe, name, clock } = this.options;
    while (!over.aborted) {
      const [next] = this.#unsent;
      const waitMs = this.#pace.readyAt - clock.now();
      if (!next?.body) await once(this.#events, 'added', { signal: over }).catch(() => undefined);
      else if (waitMs > 0) await clock.sleep(waitMs, over);
      else {
        const { token, body, plainBytes } = next;
        this.#pace.spend(plainBytes, clock.now());
        const ids = { token, continuation: this.#continuation ?? '', requestId: randomUUID() };
        // Only 429 says that the rows were not taken. After any other failure they may have been.
        this.#continuation = await this.#patience.repeat(
          () => pipe.append(name, ids, body),
          ({ status }) => status === 429,
        );
        next.isSent = true;
        this.#events.emit('sent');
      }
    }
  }

  async #watch(over: AbortSignal): Promise<void> {
    const { pipe, name, clock } = this.options;
    let movedAt = clock.now();
    while (!over.aborted && this.#hasRows) {
      const before = this.#committed;
      const status = await this.#patience.repeat(() => pipe.nextStatus(name));
      if (!status) throw new CallFailure(`channel ${name} is gone`);
      await this.#takeIn(status);
      if (this.#committed !== before) movedAt = clock.now();
      const fault = status.fault ?? (clock.now() - movedAt > STALL_MS && 'nothing is committed');
      this.#isBroken = Boolean(fault);
      if (fault) throw new CallFailure(`channel ${name}: ${fault}`);
      if (status.token !== this.#committed) throw new CallFailure(`${name} has another writer`);
    }
  }

  async #reopen(): Promise<void> {
    await this.options.checkTable();
    const { continuation, status } = await takeChannel(this.options, {
      force: this.#isBroken,
      whileBusy: (seen) => this.#requireOurs(seen),
    });
    await this.#requireOurs(status);
    for (const waiting of this.#queue) waiting.isSent = false;
    [this.#continuation, this.#isBroken] = [continuation, false];
  }

  /** Only opening sets a token without rows. It compares nothing, so the old one is checked first. */
  async #moveToken(): Promise<void> {
    const { pipe, name } = this.options;
    await this.#reopen();
    const token = this.#queue.at(-1)?.token;
    if (token === undefined || this.#hasRows) return;
    const { continuation, status } = await pipe.open(name, { token });
    this.#continuation = continuation;
    await this.#takeIn(status);
    if (this.#committed !== token) throw new CallFailure(`channel ${name} kept its old token`);
  }

  async #requireOurs(status: ChannelStatus): Promise<void> {
    await this.#takeIn(status);
    if (status.token === this.#committed) return;
    const dropped = `Snowflake has dropped channel ${this.options.name}, and its offset token.`;
    throw new WikiflowError(status.token === undefined ? dropped : CHECKPOINT_MOVED);
  }

  async #takeIn(status: ChannelStatus): Promise<void> {
    await this.options.onStatus(status);
    const count = this.#queue.findIndex(({ token }) => token === status.token) + 1;
    if (count === 0) return;
    this.#committed = status.token;
    this.#patience.progressed();
    for (const { resolve } of this.#queue.splice(0, count)) resolve();
    this.#events.emit('sent');
  }
}

function callsForReopening({ isPassing, status = 0, code }: CallFailure): boolean {
  return isPassing || [404, 409, 410].includes(status) || /^(STALE|ERR)_/.test(code);
}
