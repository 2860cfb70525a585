import type { ServerResponse } from 'node:http';
import { SECOND } from '../../common/duration.js';
import type { ServerEvents } from '../api-types.js';

/** A client that is this far behind is dropped. It reconnects, and gets things as they then stand. */
const BEHIND = { bytes: 32 * 1024 * 1024, ms: 15 * SECOND };

/** JSON holds no line break, so it is one `data` line whatever its strings hold. */
export function frame(event: keyof ServerEvents, json: string): Buffer {
  return Buffer.from(`event: ${event}\ndata: ${json}\n\n`);
}

/** One open event stream. Its frames are shared with the others, and never copied for it. */
export class Client {
  wasSlow = false;
  #stalledAt: number | undefined;

  constructor(private readonly response: ServerResponse) {
    // Chunked encoding would wrap each frame anew for each client.
    response.removeHeader('transfer-encoding');
    response.writeHead(200, {
      'content-type': 'text/event-stream; charset=utf-8',
      connection: 'close',
      'x-accel-buffering': 'no',
    });
    response.write('retry: 2000\n\n');
    response.on('drain', () => (this.#stalledAt = undefined));
  }

  /** What is sent in one turn of the event loop leaves in one system call. */
  send(bytes: Buffer, now = Date.now()): void {
    const { response } = this;
    if (response.destroyed) return;
    if (response.writableLength > BEHIND.bytes || now - (this.#stalledAt ?? now) > BEHIND.ms) {
      this.wasSlow = true;
      response.destroy();
    } else if (!response.write(bytes)) {
      this.#stalledAt ??= now;
    }
  }
}
