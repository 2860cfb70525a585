import { SECOND } from '../../common/duration.js';
import { messageOf } from '../../common/errors.js';
import type { Logger } from '../../common/log.js';
import type { Node } from '../../runner/project/graph.js';
import { HttpError, asHttpError } from '../http.js';
import { nodeNamed, servedNodes } from '../names.js';
import type { Pipeline } from '../pipeline.js';
import { type RowQuery, parseRowQuery } from '../rows/row-query.js';
import type { RowReader } from '../rows/row-reader.js';
import { type Client, frame } from './client.js';

/** A query rests for this many times its duration beyond `CHEAP_MS`, so as not to starve refreshes. */
const REST_RATIO = 19;
const CHEAP_MS = 20;
const LONGEST_REST_MS = 30 * SECOND;
/** Sources, and what other commands write, change without notice. Only a free warehouse is asked. */
const LOOK_AGAIN_MS = 10 * SECOND;
const RETRY_MS = { metered: 300 * SECOND, free: 2 * SECOND };
const DURATIONS_KEPT = 3;

/** One distinct row query, and everybody who wants its result. */
export class Feed {
  readonly clients = new Set<Client>();
  /** The latest frame. */
  latest: Buffer | undefined;
  readonly #model: string;
  readonly #query: RowQuery;
  readonly #ended = new AbortController();
  #version: string | undefined;
  #durations: number[] = [];
  #restsUntil = 0;
  #lookAgainAt = 0;

  constructor(
    readonly text: string,
    private readonly pipeline: Pipeline,
    private readonly reader: RowReader,
    private readonly log: Logger,
  ) {
    const [, model = '', parameters] = /^([^?]*)\??(.*)$/s.exec(text) ?? [];
    this.#model = model;
    this.#query = parseRowQuery(new URLSearchParams(parameters));
  }

  /** Runs the query if its result may have changed. Gives a frame if it has. */
  async update(versionOf: (node: Node) => string): Promise<Buffer | undefined> {
    const { live, isMetered } = this.pipeline;
    const node = servedNodes(live.project).get(this.#model);
    const version = node && versionOf(node);
    const began = Date.now();
    if (began < this.#restsUntil || (version === this.#version && began < this.#lookAgainAt))
      return undefined;

    this.#version = version;
    this.#restsUntil = Infinity;
    let next: Buffer;
    try {
      const page = await this.reader.read(
        nodeNamed(live.project, this.#model),
        this.#query,
        this.#ended.signal,
      );
      next = frame('rows', `{"query":${JSON.stringify(this.text)},${page.slice(1)}`);
      this.#lookAgainAt = isMetered ? Infinity : began + LOOK_AGAIN_MS;
    } catch (error) {
      const { status, message } = asHttpError(error);
      if (status === 500) this.log.error(`pushing ${this.#model} failed: ${messageOf(error)}`);
      next = frame('rows_error', JSON.stringify({ query: this.text, status, error: message }));
      this.#lookAgainAt = began + RETRY_MS[isMetered ? 'metered' : 'free'];
    }
    // The quickest of a few runs is its cost. The others waited for something else as well.
    this.#durations = [...this.#durations, Date.now() - began].slice(-DURATIONS_KEPT);
    const cost = this.#durations.length > 1 ? Math.min(...this.#durations) : 0;
    this.#restsUntil = Date.now() + Math.min(LONGEST_REST_MS, REST_RATIO * (cost - CHEAP_MS));
    if (this.latest?.equals(next)) return undefined;
    return (this.latest = next);
  }

  end(): void {
    this.#ended.abort(new HttpError(503, 'nobody wants this query any more.'));
  }
}
