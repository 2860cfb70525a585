import { Counter, Gauge, Histogram, Registry } from 'prom-client';
import { SECOND } from '../common/duration.js';
import type { TableStatus } from './api-types.js';
import type { Pipeline } from './pipeline.js';
import type { Hub } from './push/hub.js';

const BUCKETS = [0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 10, 60];

/** Prometheus metrics. Most are read from their sources only when somebody scrapes them. */
export class Metrics {
  readonly #registry = new Registry();
  readonly contentType = this.#registry.contentType;
  #statuses: readonly TableStatus[] = [];
  readonly #requests = new Counter(
    this.#named('http_requests_total', 'HTTP requests.', 'route', 'status'),
  );
  readonly #answering = new Histogram({
    ...this.#named(
      'http_request_duration_seconds',
      'Time to answer a request, or to open a stream.',
      'route',
    ),
    buckets: BUCKETS,
  });
  readonly #failures = new Counter(
    this.#named('model_failures_total', 'Failed refreshes.', 'model'),
  );

  constructor(
    private readonly pipeline: Pipeline,
    hub: Hub,
  ) {
    this.#declareIngest();
    this.#declareModels();
    this.#read(Gauge, 'push_clients', 'Open event streams.', () => hub.clients.size);
    this.#read(Gauge, 'push_queries', 'Distinct queries in those streams.', () => hub.feeds.size);
    this.#read(
      Counter,
      'push_dropped_clients_total',
      'Streams that were dropped as too slow.',
      () => hub.slowClients,
    );
    this.#read(Gauge, 'process_resident_memory_bytes', 'Resident memory.', () =>
      process.memoryUsage.rss(),
    );
    this.#read(Counter, 'process_cpu_seconds_total', 'User and system CPU time.', () => {
      const { user, system } = process.cpuUsage();
      return (user + system) / 1e6;
    });
  }

  noteRequest(route: string, status: number, durationMs: number): void {
    this.#requests.inc({ route, status });
    this.#answering.observe({ route }, durationMs / SECOND);
  }

  async render(): Promise<string> {
    // The other metrics matter most while the warehouse is away.
    this.#statuses = await this.pipeline.statuses().catch(() => []);
    for (const { model } of this.#statuses) this.#failures.inc({ model }, 0);
    return this.#registry.metrics();
  }

  #declareIngest(): void {
    const { pipeline } = this;
    const { ingest } = pipeline;
    if (ingest === undefined) return;
    this.#read(
      Counter,
      'events_received_total',
      'Events read from the stream.',
      () => ingest.received,
    );
    this.#read(
      Counter,
      'events_stored_total',
      'Events committed to the raw table.',
      () => ingest.status().stored,
    );
    this.#read(
      Counter,
      'events_rejected_total',
      'Records sent to the rejects table.',
      () => ingest.status().rejected,
    );
    this.#read(
      Counter,
      'reconnects_total',
      'Reconnections to the stream.',
      () => ingest.status().reconnects,
    );
    this.#read(
      Counter,
      'publish_errors_total',
      'Failed attempts to publish a model.',
      () => pipeline.publishing?.errors ?? 0,
    );
    this.#read(
      Gauge,
      'consumer_lag',
      'Messages in the topic that are not loaded yet.',
      () => ingest.status().consumer_lag ?? 0,
    );
  }

  #declareModels(): void {
    const perModel = (
      name: string,
      help: string,
      read: (status: TableStatus) => number | null,
    ): void => {
      const gauge: Gauge = new Gauge({
        ...this.#named(name, help, 'model'),
        collect: () => {
          gauge.reset();
          for (const status of this.#statuses) {
            const value = read(status);
            if (value !== null) gauge.set({ model: status.model }, value);
          }
        },
      });
    };
    perModel('model_lag_seconds', 'Time since the data timestamp.', (status) => status.lag_seconds);
    perModel('model_target_lag_seconds', 'The target lag.', (status) => status.target_lag_seconds);
    perModel(
      'model_within_target_lag_ratio',
      'The share of time within the target lag.',
      (status) => status.time_within_target_lag,
    );
    perModel('model_rows', 'Rows in the table.', (status) => status.rows);
    perModel(
      'model_active',
      '0 if it has failed, or is suspended, held or not built.',
      ({ state }) => Number(state === 'active'),
    );
    const { live } = this.pipeline;
    this.#read(
      Gauge,
      'project_errors',
      'Faults in files, and models that cannot be built.',
      () => live.problems.length + live.buildErrors.size,
    );

    const refreshes = new Counter(
      this.#named('model_refreshes_total', 'Refreshes, by their action.', 'model', 'action'),
    );
    const durations = new Histogram({
      ...this.#named('model_refresh_duration_seconds', 'Time to refresh.', 'model'),
      buckets: BUCKETS,
    });
    this.pipeline.on('refreshed', (done) => {
      for (const { model, action, durationMs } of done) {
        refreshes.inc({ model, action });
        if (action !== 'skipped') durations.observe({ model }, durationMs / SECOND);
      }
    });
    // The tables show failures too where another process, or the warehouse, does the refreshing.
    const failedAt = new Map<string, number>();
    this.pipeline.on('tables', (tables) => {
      for (const { model, failure } of tables) {
        if (failure === undefined || failure.at === failedAt.get(model)) continue;
        failedAt.set(model, failure.at);
        this.#failures.inc({ model });
      }
    });
  }

  #read(Kind: typeof Counter | typeof Gauge, name: string, help: string, read: () => number): void {
    const metric: Counter | Gauge = new Kind({
      ...this.#named(name, help),
      collect() {
        metric.reset();
        metric.inc(read());
      },
    });
  }

  #named(name: string, help: string, ...labelNames: string[]) {
    return { name: `wikiflow_${name}`, help, labelNames, registers: [this.#registry] };
  }
}
