import type { ServerResponse } from 'node:http';
import { SECOND } from '../../common/duration.js';
import { messageOf } from '../../common/errors.js';
import type { Logger } from '../../common/log.js';
import { HttpError, badRequest, refuseUnknown } from '../http.js';
import { listModels } from '../models.js';
import type { Pipeline } from '../pipeline.js';
import type { RowReader } from '../rows/row-reader.js';
import { Client, frame } from './client.js';
import { Feed } from './feed.js';

export const MOST_QUERIES = { perClient: 32, inAll: 256 };
const MOST_CLIENTS = 2000;
const LOOK_EVERY_MS = SECOND / 4;
const LOOKS_PER_STATUS = 4;
/** Results that arrive within this time go out together, in one write to each client. */
const GATHER_MS = 40;
/** Without a status to send, this still lets a dead connection show. */
const HEARTBEAT = Buffer.from(':\n\n');

/**
 * Server-sent events. Each distinct query is run and serialised once for all of its clients, and
 * with no client nothing runs.
 */
export class Hub {
  readonly clients = new Set<Client>();
  readonly feeds = new Map<string, Feed>();
  slowClients = 0;
  #timer: NodeJS.Timeout | undefined;
  #looks = 0;
  readonly #fresh = new Set<Feed>();
  #models: { readonly shape: string; readonly told: WeakSet<Client> } | undefined;

  constructor(
    private readonly pipeline: Pipeline,
    private readonly reader: RowReader,
    private readonly log: Logger,
  ) {
    pipeline.on('refreshed', () => this.#updateFeeds());
  }

  subscribe(parameters: URLSearchParams, response: ServerResponse): void {
    const feeds = this.#feedsFor(parameters);
    const client = new Client(response);
    this.clients.add(client);
    for (const feed of feeds) {
      this.feeds.set(feed.text, feed);
      feed.clients.add(client);
      if (feed.latest) client.send(feed.latest);
    }
    response.on('close', () => this.#leave(client, feeds));
    this.#timer ??= setInterval(() => this.#look(), LOOK_EVERY_MS);
    this.#sendStatus([client]);
    this.#updateFeeds();
  }

  #feedsFor(parameters: URLSearchParams): Feed[] {
    refuseUnknown(parameters, ['rows']);
    const texts = [...new Set(parameters.getAll('rows'))];
    if (texts.length > MOST_QUERIES.perClient)
      badRequest(`a stream takes up to ${MOST_QUERIES.perClient} queries.`);
    const added = texts.filter((text) => !this.feeds.has(text)).length;
    if (this.clients.size >= MOST_CLIENTS || this.feeds.size + added > MOST_QUERIES.inAll)
      throw new HttpError(503, 'too many streams or queries are open.', { 'retry-after': '10' });
    return texts.map(
      (text) => this.feeds.get(text) ?? new Feed(text, this.pipeline, this.reader, this.log),
    );
  }

  #leave(client: Client, feeds: readonly Feed[]): void {
    if (client.wasSlow) this.slowClients++;
    this.clients.delete(client);
    for (const feed of feeds) {
      feed.clients.delete(client);
      if (feed.clients.size > 0) continue;
      this.feeds.delete(feed.text);
      feed.end();
    }
    if (this.clients.size > 0) return;
    clearInterval(this.#timer);
    this.#timer = undefined;
  }

  #look(): void {
    if (++this.#looks % LOOKS_PER_STATUS === 0) this.#sendStatus([...this.clients]);
    this.#updateFeeds();
  }

  #updateFeeds(): void {
    if (this.feeds.size === 0) return;
    this.#inBackground(async () => {
      const versionOf = await this.pipeline.versions();
      const updates = [...this.feeds.values()].map(async (feed) => {
        if ((await feed.update(versionOf)) === undefined) return;
        if (this.#fresh.size === 0) setTimeout(() => this.#sendFresh(), GATHER_MS);
        this.#fresh.add(feed);
      });
      await Promise.all(updates);
    });
  }

  #sendFresh(): void {
    for (const { latest, clients } of this.#fresh)
      if (latest) for (const client of clients) client.send(latest);
    this.#fresh.clear();
  }

  #sendStatus(clients: readonly Client[]): void {
    this.#inBackground(async () => {
      const [status, models] = await Promise.all([
        this.pipeline.status(),
        listModels(this.pipeline),
      ]).catch((error: unknown) => {
        for (const client of clients) client.send(HEARTBEAT);
        throw error;
      });
      const shape = JSON.stringify([
        this.pipeline.live.revision,
        models.map(({ error, status }) => [error, status?.state]),
      ]);
      if (shape !== this.#models?.shape) this.#models = { shape, told: new WeakSet() };
      const { told } = this.#models;
      const statusFrame = frame('status', JSON.stringify(status));
      let modelsFrame: Buffer | undefined;
      for (const client of clients) {
        if (!told.has(client))
          client.send((modelsFrame ??= frame('models', JSON.stringify(models))));
        told.add(client);
        client.send(statusFrame);
      }
    });
  }

  /** If the warehouse is away, clients see their status go stale, and the next look tries again. */
  #inBackground(work: () => Promise<void>): void {
    work().catch((error: unknown) => this.log.debug(`nothing was pushed: ${messageOf(error)}`));
  }
}
