import type { IngestStatus } from '../../server/api-types.js';
import { useFeed } from '../data/use-feed.js';
import { count, duration, epochSeconds, NONE, rate } from '../format.js';
import type { ViewProps } from '../parts/shipped-view.js';
import { Empty, Figure } from '../parts/small.js';
import { useAddress } from '../shell/address.js';
import { Graph } from './graph.js';
import { ModelSheet } from './model-sheet.js';

export function Pipeline({ models }: ViewProps) {
  const { status } = useFeed();
  const opened = useAddress().get('model');
  const model = models.find(({ name }) => name === opened);
  return (
    <>
      <section class="card" aria-label="Ingest">
        {status?.ingest ? (
          <Ingest ingest={status.ingest} now={epochSeconds(status.now)} />
        ) : (
          <p class="muted">This process only serves. It ingests nothing.</p>
        )}
      </section>
      <section class="card" aria-label="Models">
        <header>
          <h2>Models</h2>
          <span class="muted">save a SELECT under models/ and it appears here</span>
        </header>
        {models.length > 0 ? <Graph models={models} /> : <Empty>This project has no models.</Empty>}
      </section>
      {model && <ModelSheet key={model.name} model={model} models={models} />}
    </>
  );
}

function Ingest({ ingest, now }: { ingest: IngestStatus; now: number }) {
  const { last_stored_at: last, consumer_lag: waiting } = ingest;
  const since = 'since the start';
  return (
    <dl class="figures">
      <Figure label="Ingest rate" value={rate(ingest.events_per_second)} note="events per second" />
      <Figure label="Stored" value={count(ingest.stored)} note={since} />
      <Figure label="Rejected" value={count(ingest.rejected)} note="kept in wikiflow_rejects" />
      <Figure label="Reconnects" value={count(ingest.reconnects)} note={since} />
      {waiting !== null && <Figure label="Consumer lag" value={count(waiting)} note="messages" />}
      <Figure
        label="Last stored"
        value={last ? `${duration(Math.max(0, now - epochSeconds(last)))} ago` : NONE}
        note={ingest.origin}
      />
    </dl>
  );
}
