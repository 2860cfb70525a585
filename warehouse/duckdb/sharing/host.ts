import { once } from 'node:events';
import { rmSync } from 'node:fs';
import { type Socket, createServer } from 'node:net';
import { UsageError, WikiflowError, messageOf } from '../../../common/errors.js';
import { packageVersion } from '../../../common/package.js';
import type { Warehouse } from '../../warehouse.js';
import { type Call, type Method, invoke, receive, send } from './protocol.js';
import { WorkingFolder } from './working-folder.js';

/** These run SQL that a user wrote, which may name files. */
const READS_FILES: ReadonlySet<Method> = new Set([
  'query',
  'unload',
  'build',
  'defineDynamicTable',
]);

export interface Host {
  /** Finishes the calls under way. Later guests wait, and then open the database themselves. */
  close(): Promise<void>;
}

/** Lets the user's other processes call `warehouse`. The caller must hold the database's lock. */
export async function startHost(warehouse: Warehouse, address: string): Promise<Host> {
  const version = packageVersion();
  const workingFolder = new WorkingFolder();
  const underWay = new Set<Promise<void>>();
  const sockets = new Set<Socket>();
  let isLeaving = false;

  async function answer(socket: Socket, call: Call, signal: AbortSignal): Promise<void> {
    await send(socket, { kind: 'accepted' });
    try {
      if (call.version !== version) {
        throw new UsageError(
          `wikiflow ${version} holds this database, and this is ${call.version}. Restart that process.`,
        );
      }
      const results = invoke(
        warehouse,
        call.method,
        call.hasSignal ? [...call.args, signal] : call.args,
      );
      try {
        let next = await (READS_FILES.has(call.method)
          ? workingFolder.visit(call.folder, () => results.next())
          : results.next());
        for (; next.done !== true; next = await results.next()) {
          await send(socket, { kind: 'piece', value: next.value });
        }
        await send(socket, { kind: 'result', value: next.value });
      } finally {
        await results.return(undefined);
      }
    } catch (error) {
      const exitStatus = error instanceof WikiflowError ? error.exitStatus : 1;
      await send(socket, { kind: 'error', message: messageOf(error), exitStatus });
    }
  }

  async function greet(socket: Socket): Promise<void> {
    const hungUp = new AbortController();
    try {
      for await (const call of receive<Call>(socket)) {
        if (isLeaving) return await send(socket, { kind: 'leaving' });
        // It can only fail by the guest having left, and then there is nobody to tell.
        const work = answer(socket, call, hungUp.signal).catch(() => undefined);
        underWay.add(work);
        void work.then(() => underWay.delete(work));
      }
    } finally {
      hungUp.abort();
      sockets.delete(socket);
    }
  }

  const server = createServer((socket) => {
    sockets.add(socket);
    greet(socket).catch(() => socket.destroy());
  });
  if (process.platform !== 'win32') rmSync(address, { force: true });
  // The mask leaves no moment in which another user could connect.
  const mask = process.umask(0o177);
  server.listen(address);
  process.umask(mask);
  await once(server, 'listening');

  return {
    async close() {
      isLeaving = true;
      await Promise.all(underWay);
      for (const socket of sockets) socket.destroy();
      await once(server.close(), 'close');
    },
  };
}
