import type { ComponentChildren } from 'preact';
import type { ModelSummary } from '../../server/api-types.js';
import { useFeed, useShipped } from '../data/use-feed.js';
import { duration, epochSeconds, moment } from '../format.js';
import { addressWith } from '../shell/address.js';
import { Rows } from './panel.js';
import { Empty, Notice } from './small.js';

/** The models' present, in epoch seconds, and its date. */
export interface Present {
  at: number;
  today: string;
}

export interface ViewProps {
  models: readonly ModelSummary[];
}

interface Props extends ViewProps {
  needs: string;
  children: (present: Present) => ComponentChildren;
}

const OLD_SECONDS = 120;

/** Shows a view of the shipped models, once they exist and hold an event. */
export function ShippedView({ models, needs, children }: Props) {
  const { status } = useFeed();
  const missing = ['wiki_present', needs].filter((name) => !models.some((m) => m.name === name));
  const query = missing.length > 0 ? undefined : { limit: 1 };
  const result = useShipped('wiki_present', ['present_at', 'today'], query);
  const { present_at: newest, today } = result.rows?.[0] ?? {};

  if (missing.length > 0) {
    return (
      <div class="card">
        <Empty>
          This view draws the models that <code>wikiflow init</code> ships, and this project lacks{' '}
          {missing.join(' and ')}. <a href={addressWith({ view: 'pipeline' })}>Pipeline</a> shows
          the models that it has.
        </Empty>
      </div>
    );
  }
  if (!newest || !today) {
    const advice = status?.ingest
      ? `Waiting for ${status.ingest.origin}.`
      : 'Run wikiflow up, or ingest a file and build.';
    return (
      <div class="card">
        <Rows result={{ ...result, rows: result.rows && [] }} empty={`No events yet. ${advice}`}>
          {() => null}
        </Rows>
      </div>
    );
  }
  const at = epochSeconds(newest);
  const age = status ? epochSeconds(status.now) - at : 0;
  return (
    <>
      {age > OLD_SECONDS && (
        <Notice tone="warn">
          <b>The newest event is {duration(age)} old.</b> Everything here counts back from{' '}
          {moment(at)}.
        </Notice>
      )}
      {children({ at, today: today.slice(0, 10) })}
    </>
  );
}
