import type { ComponentChildren } from 'preact';
import type { Result } from '../data/use-feed.js';
import { addressWith } from '../shell/address.js';
import { Empty, Notice } from './small.js';

interface RowsProps<Row> {
  result: Result<Row>;
  /** What it means that there are no rows. */
  empty: string;
  children: (rows: readonly Row[]) => ComponentChildren;
}

/** Draws a result's rows, or says why there are none. */
export function Rows<Row>({ result: { rows, error }, empty, children }: RowsProps<Row>) {
  if (error !== undefined) return <Notice tone="warn">{error}</Notice>;
  if (!rows) return <Empty>Loading…</Empty>;
  return rows.length === 0 ? <Empty>{empty}</Empty> : <>{children(rows)}</>;
}

interface PanelProps<Row> extends RowsProps<Row> {
  title: string;
  note?: string;
  controls?: ComponentChildren;
  class?: string;
}

/** A card that draws one model, and links to it. */
export function Panel<Row>({ title, note, controls, class: extra = '', ...rows }: PanelProps<Row>) {
  const { model } = rows.result;
  return (
    <section class={`card panel ${extra}`} aria-label={title}>
      <header>
        <h2>{title}</h2>
        <span class="muted">{note}</span>
        {controls && <div class="controls">{controls}</div>}
      </header>
      <Rows {...rows} />
      <a class="source" href={addressWith({ view: 'pipeline', model, tab: 'sql' })}>
        {model}
      </a>
    </section>
  );
}
