import { once } from 'node:events';
import { type Socket, connect } from 'node:net';
import { UsageError, WikiflowError } from '../../../common/errors.js';
import { packageVersion } from '../../../common/package.js';
import { type Method, type Reply, receive, send } from './protocol.js';

/** The call did not reach its end, through no fault of its own. */
export class HostGone extends WikiflowError {
  constructor(readonly when: 'absent' | 'leaving' | 'midway') {
    super('the wikiflow process that held the database stopped in the middle of this command.');
  }
}

export async function isHostListening(address: string): Promise<boolean> {
  const socket = connect(address);
  try {
    await once(socket, 'connect');
    return true;
  } catch {
    return false;
  } finally {
    socket.destroy();
  }
}

/** Like `invoke`, on the warehouse of the process that listens at `address`. */
export async function* invokeOnHost(
  address: string,
  method: Method,
  given: readonly unknown[],
): AsyncGenerator<unknown, unknown> {
  const last = given.at(-1);
  const signal = last instanceof AbortSignal ? last : undefined;
  const args = signal === undefined ? given : given.slice(0, -1);
  signal?.throwIfAborted();
  const socket = connect(address);
  const hangUp = (): Socket => socket.destroy();
  signal?.addEventListener('abort', hangUp);
  let isAccepted = false;
  try {
    const call = {
      version: packageVersion(),
      method,
      args,
      hasSignal: signal !== undefined,
      folder: process.cwd(),
    };
    // A failed write shows as an early end of the replies.
    send(socket, call).catch(() => undefined);
    for await (const reply of repliesUntilCut(socket)) {
      if (reply.kind === 'accepted') isAccepted = true;
      if (reply.kind === 'leaving') throw new HostGone('leaving');
      if (reply.kind === 'piece') yield reply.value;
      if (reply.kind === 'result') return reply.value;
      if (reply.kind === 'error') {
        throw reply.exitStatus === 2
          ? new UsageError(reply.message)
          : new WikiflowError(reply.message);
      }
    }
    signal?.throwIfAborted();
    throw new HostGone(isAccepted ? 'midway' : 'absent');
  } finally {
    signal?.removeEventListener('abort', hangUp);
    hangUp();
  }
}

async function* repliesUntilCut(socket: Socket): AsyncGenerator<Reply> {
  try {
    yield* receive<Reply>(socket);
  } catch {
    // Refused, reset or missing: each means that nobody is there.
  }
}
