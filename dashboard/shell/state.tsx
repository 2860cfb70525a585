import type { Feed } from '../data/feed.js';
import { type Health, isFlowing, staleTables } from '../data/health.js';
import { useFeed } from '../data/use-feed.js';
import { epochSeconds, moment } from '../format.js';
import { Notice } from '../parts/small.js';

function stateOf({ disconnected, status }: Feed): Health {
  if (disconnected) return { label: 'Disconnected', tone: 'bad' };
  if (!status) return { label: 'Connecting', tone: 'idle' };
  if (staleTables(status).length > 0) return { label: 'Stale', tone: 'warn' };
  if (status.simulated) return { label: 'Simulated', tone: 'info' };
  if (!status.ingest) return { label: 'Serving', tone: 'idle' };
  return isFlowing(status) ? { label: 'Live', tone: 'good' } : { label: 'No events', tone: 'warn' };
}

export function StateBadge() {
  const { label, tone } = stateOf(useFeed());
  return (
    <span role="status" class={`key ${tone}`}>
      {label}
    </span>
  );
}

/** Every reason not to take the page at face value. They hold no ticking value, being read aloud. */
export function Notices() {
  const { disconnected, status } = useFeed();
  const stale = status && !disconnected ? staleTables(status).map(({ model }) => model) : [];
  return (
    <div class="notices" aria-live="polite">
      {disconnected && (
        <Notice tone="bad">
          <b>Disconnected.</b> wikiflow does not answer, and this page keeps trying.
          {status && ` What you see is from ${moment(epochSeconds(status.now))}.`}
        </Notice>
      )}
      {status?.simulated && (
        <Notice tone="info">
          <b>Simulated events.</b> These changes are made up. None comes from Wikimedia.
        </Notice>
      )}
      {stale.length > 0 && (
        <Notice tone="warn">
          <b>Stale.</b> Well past the target lag: {stale.slice(0, 3).join(', ')}
          {stale.length > 3 && ` and ${stale.length - 3} more`}.
        </Notice>
      )}
      {status?.problems.map(({ file, line, message }) => (
        <Notice key={`${file}${message}`} tone="bad">
          <b>{[file ?? 'Project', line].filter((part) => part !== null).join(':')}</b> {message}
        </Notice>
      ))}
    </div>
  );
}
