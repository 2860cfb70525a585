import { SECOND } from '../../common/duration.js';
import type { Logger } from '../../common/log.js';
import { counted } from '../../common/printable.js';
import type { Totals } from '../../ingest/pump.js';
import { tableStatus } from '../../runner/refresh/status.js';
import type { DynamicTable } from '../../warehouse/dynamic-table.js';
import { formatStatus } from './freshness.js';

const REDRAW_MS = SECOND / 2;
/** Without a terminal there is a line in the log instead: often at first, then each minute. */
const LOG_MS = { first: 2 * SECOND, longest: 60 * SECOND, growth: 1.25 };
const RATE_SAMPLES = 10;

/** Shows the ingest rate, and each model's lag and rows, until it is stopped. */
export class Monitor {
  totals: Totals = { stored: 0, rejected: 0 };
  /** Where events pass through a topic: the offsets not yet loaded, and what never reached it. */
  topicLag: number | undefined;
  rejectedBeforeTopic = 0;
  tables: readonly DynamicTable[] = [];

  #samples = [{ at: Date.now(), stored: 0 }];
  #logEveryMs = LOG_MS.first;
  #loggedAt = Date.now();
  readonly #timer = setInterval(() => this.#show(), REDRAW_MS);

  constructor(
    private readonly origin: string,
    private readonly log: Logger,
  ) {}

  get rejected(): number {
    return this.totals.rejected + this.rejectedBeforeTopic;
  }

  stop(): void {
    clearInterval(this.#timer);
    this.log.live('');
  }

  #show(): void {
    const now = Date.now();
    const { totals, rejected, topicLag } = this;
    const { stored } = totals;
    const behind = topicLag === undefined ? '' : `, ${topicLag} behind the topic`;
    const rate = this.#rate(now);
    const ingest = `${this.origin}: ${rate} events/s, ${counted(stored, 'event')} stored, ${rejected} rejected${behind}`;
    const statuses = this.tables.map((table) => tableStatus(table, this.tables, now));
    if (this.log.isLive) return this.log.live(`\n${ingest}\n\n${formatStatus(statuses)}`);

    if (now - this.#loggedAt < this.#logEveryMs) return;
    this.#loggedAt = now;
    this.#logEveryMs = Math.min(LOG_MS.longest, this.#logEveryMs * LOG_MS.growth);
    const models = statuses.map(
      ({ model, rows, lag_seconds }) =>
        `${model} ${counted(rows ?? 0, 'row')}, lag ${lag_seconds?.toFixed(1)}s`,
    );
    this.log.info([ingest, ...models].join(' | '), { rate, stored, rejected, topicLag });
  }

  #rate(now: number): number {
    const latest = { at: now, stored: this.totals.stored };
    const [oldest = latest] = this.#samples;
    this.#samples = [...this.#samples, latest].slice(-RATE_SAMPLES);
    return Math.round(((latest.stored - oldest.stored) * SECOND) / Math.max(1, now - oldest.at));
  }
}
