import type { Shipped } from '../data/shipped.js';
import { count, duration, score } from '../format.js';
import { go } from '../shell/address.js';

type Standing = Shipped['wiki_battle'];

export interface Contender {
  wiki: string;
  name: string;
  /** Absent for a wiki without an edit in the baseline. */
  standing: Standing | undefined;
}

export type Pair = readonly [Contender, Contender];

export function Duel({ pair: [left, right], field }: { pair: Pair; field: readonly Standing[] }) {
  const lead = (left.standing?.score ?? 0) - (right.standing?.score ?? 0);
  const leader = lead > 0 ? left : right;
  const history = (left.standing ?? right.standing)?.baseline_seconds;
  return (
    <section class="card duel" aria-label="Battle">
      <Corner side="left" self={left} rival={right} field={field} />
      <div class="verdict">
        <h1>{lead === 0 ? `A tie, which goes to ${leader.name}` : `${leader.name} leads`}</h1>
        <div class="rope" aria-hidden="true">
          <span style={{ width: `${50 + 48 * Math.tanh(lead)}%` }} />
        </div>
        <p class="muted">
          Each Wikipedia races its own habit, so a small one can win. A score of +1 means that its
          last 20 seconds were one standard deviation busier than its baseline
          {typeof history === 'number' && ` of ${duration(history)}`}.
        </p>
      </div>
      <Corner side="right" self={right} rival={left} field={field} />
    </section>
  );
}

interface CornerProps {
  side: 'left' | 'right';
  self: Contender;
  rival: Contender;
  field: readonly Standing[];
}

function Corner({ side, self: { wiki, name, standing }, rival, field }: CornerProps) {
  const options = [...field, ...(standing ? [] : [{ wiki, language: name }])]
    .filter((option) => option.wiki === wiki || option.wiki !== rival.wiki)
    .sort((a, b) => a.language.localeCompare(b.language, 'en'));
  return (
    <div class={`corner ${side === 'left' ? 'blue' : 'amber'}`}>
      <select
        aria-label={`Language on the ${side}`}
        value={wiki}
        onChange={({ currentTarget }) => go({ [side]: currentTarget.value })}
      >
        {options.map((option) => (
          <option key={option.wiki} value={option.wiki}>
            {option.language}
          </option>
        ))}
      </select>
      <p class="value">{score(standing?.score ?? 0)}</p>
      {standing ? (
        <p class="muted">
          <b>{count(standing.recent_edits)}</b> {standing.recent_edits === 1 ? 'edit' : 'edits'} in
          20 s
          <br />
          usually {standing.baseline_mean.toFixed(2)} ± {standing.baseline_stddev.toFixed(2)} per s
        </p>
      ) : (
        <p class="muted">No edits lately</p>
      )}
    </div>
  );
}
