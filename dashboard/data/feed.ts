import type { ModelSummary, PipelineStatus, ServerEvents } from '../../server/api-types.js';

export type Answer = ServerEvents['rows'] | ServerEvents['rows_error'];

/** A status comes every second, so this much silence means that the connection is dead. */
const SILENCE_MS = 15_000;
const RETRY_MS = 2000;

/** The page's one connection. It asks for the queries of whatever is on show, and keeps the answers. */
export class Feed {
  status: PipelineStatus | undefined;
  models: readonly ModelSummary[] | undefined;
  disconnected = false;
  readonly answers = new Map<string, Answer>();

  readonly #watches = new Set<{ query: string }>();
  readonly #onChange: () => void;
  #source: EventSource | undefined;
  #timer: number | undefined;

  constructor(onChange: () => void) {
    this.#onChange = onChange;
    document.addEventListener('visibilitychange', () => this.#connectIn(0));
    this.#connectIn(0);
  }

  /** Keeps `query` answered until the returned function is called. */
  watch(query: string) {
    const watch = { query };
    this.#watches.add(watch);
    this.#connectIn(0);
    return () => {
      this.#watches.delete(watch);
      this.#connectIn(0);
    };
  }

  #connectIn(delay: number) {
    this.#source?.close();
    clearTimeout(this.#timer);
    // A hidden tab should cost the server nothing, and browsers allow a host only six connections.
    if (!document.hidden) this.#timer = setTimeout(() => this.#connect(), delay);
  }

  #connect() {
    const queries = new Set([...this.#watches].map(({ query }) => query));
    for (const query of this.answers.keys()) if (!queries.has(query)) this.answers.delete(query);

    const parameters = new URLSearchParams([...queries].map((query) => ['rows', query]));
    this.#source = new EventSource(`api/events?${parameters}`);
    this.#source.onerror = () => this.#lose();
    this.#on('status', (status) => (this.status = status));
    this.#on('models', (models) => (this.models = models));
    this.#on('rows', (answer) => this.answers.set(answer.query, answer));
    this.#on('rows_error', (answer) => this.answers.set(answer.query, answer));
    this.#expectNews();
  }

  #on<Name extends keyof ServerEvents>(name: Name, keep: (data: ServerEvents[Name]) => void) {
    this.#source?.addEventListener(name, ({ data }: MessageEvent<string>) => {
      keep(JSON.parse(data) as ServerEvents[Name]);
      this.disconnected = false;
      this.#expectNews();
      this.#onChange();
    });
  }

  #expectNews() {
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.#lose(), SILENCE_MS);
  }

  #lose() {
    this.disconnected = true;
    this.#connectIn(RETRY_MS);
    this.#onChange();
  }
}
