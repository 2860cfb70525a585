import { useEffect, useLayoutEffect, useRef, useState } from 'preact/hooks';
import type { ApiError, ModelDetail, ModelSummary } from '../../server/api-types.js';
import { healthOf, KINDS, statusOf } from '../data/health.js';
import { useFeed } from '../data/use-feed.js';
import { count, duration, percent } from '../format.js';
import { Choice, Empty, Figure, Notice } from '../parts/small.js';
import { addressWith, chosen, go, useAddress } from '../shell/address.js';
import { Description } from './description.js';
import { targetLag } from './graph.js';
import { ModelRows } from './model-rows.js';
import { Columns, History, Plan, Source, Tests } from './model-tabs.js';

const TABS = [
  { key: 'rows', label: 'Rows', Tab: ModelRows },
  { key: 'columns', label: 'Columns', Tab: Columns },
  { key: 'sql', label: 'SQL', Tab: Source },
  { key: 'plan', label: 'Plan', Tab: Plan },
  { key: 'tests', label: 'Tests', Tab: Tests },
  { key: 'history', label: 'History', Tab: History },
] as const;

const HISTORY_EVERY_MS = 5000;

/** Everything about one model, over the graph. */
export function ModelSheet({
  model,
  models,
}: {
  model: ModelSummary;
  models: readonly ModelSummary[];
}) {
  const dialog = useRef<HTMLDialogElement>(null);
  useLayoutEffect(() => dialog.current?.showModal(), []);
  const close = () => dialog.current?.close();

  const { status: pipeline, disconnected } = useFeed();
  const status = statusOf(model, pipeline);
  const { label, tone } = healthOf(model, status);
  const { key, Tab } = chosen(TABS, useAddress().get('tab'));
  const period =
    key === 'history' && Math.floor(Date.parse(pipeline?.now ?? '') / HISTORY_EVERY_MS);
  const detail = useDetail(model, period);
  const trouble = model.error ?? status?.reason;
  const readers = models.filter(({ parents }) => parents.includes(model.name));
  return (
    <dialog
      ref={dialog}
      class="sheet"
      aria-label={model.name}
      onClose={() => go({ model: undefined, tab: undefined })}
      onClick={({ target }) => target === dialog.current && close()}
    >
      <div>
        <header>
          <div>
            <h1>{model.name}</h1>
            <p class="muted">
              {KINDS[model.kind]} · <code>{model.file}</code>
            </p>
          </div>
          <button class="icon-button" aria-label="Close" onClick={close}>
            <svg viewBox="0 0 16 16" aria-hidden="true">
              <path d="M3 3l10 10M13 3L3 13" />
            </svg>
          </button>
        </header>
        {disconnected && <Notice tone="bad">Disconnected. This is no longer current.</Notice>}
        {trouble && <Notice tone={tone === 'bad' ? 'bad' : 'warn'}>{trouble}</Notice>}
        {model.description && <Description text={model.description} />}
        {status && (
          <dl class="figures">
            <Figure label="Lag" value={duration(status.lag_seconds)} note={label} />
            <Figure
              label="Target lag"
              value={targetLag(status)}
              note={`${status.refresh_mode} refresh`}
            />
            <Figure
              label="Within target"
              value={percent(status.time_within_target_lag)}
              note="of the time"
            />
            <Figure label="Rows" value={count(status.rows)} />
          </dl>
        )}
        <Neighbours label="Reads" names={model.parents} />
        <Neighbours label="Read by" names={readers.map(({ name }) => name)} />
        <Choice label="Details" name="tab" options={TABS} current={key} look="tabs" />
        {!detail ? (
          <Empty>Loading…</Empty>
        ) : 'name' in detail ? (
          <Tab model={detail} />
        ) : (
          <Notice tone="warn">{detail.error}</Notice>
        )}
      </div>
    </dialog>
  );
}

function Neighbours({ label, names }: { label: string; names: readonly string[] }) {
  if (names.length === 0) return null;
  return (
    <div class="neighbours">
      <span class="muted">{label}</span>
      {names.map((name) => (
        <a key={name} href={addressWith({ model: name })}>
          {name}
        </a>
      ))}
    </div>
  );
}

/** Read again whenever the server sends the model anew, or `period` changes. */
function useDetail(model: ModelSummary, period: unknown) {
  const [detail, setDetail] = useState<ModelDetail | ApiError>();
  useEffect(() => {
    let wanted = true;
    void fetch(`api/models/${encodeURIComponent(model.name)}`)
      .then((response) => response.json() as Promise<ModelDetail | ApiError>)
      .catch(() => ({ error: 'wikiflow does not answer.' }))
      .then((answer) => wanted && setDetail(answer));
    return () => void (wanted = false);
  }, [model, period]);
  return detail;
}
