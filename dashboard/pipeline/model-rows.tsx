import { useState } from 'preact/hooks';
import type { Value } from '../../server/api-types.js';
import { useRows } from '../data/use-feed.js';
import { count } from '../format.js';
import { Rows } from '../parts/panel.js';
import type { TabProps } from './model-tabs.js';

const PAGE = 25;
const LONGEST_CELL = 500;
const NUMERIC = /^(u?(tiny|small|big|huge)?int(eger)?|double|float|real|decimal|number|fixed)\b/i;

/** Any model's rows, a page at a time and kept current. */
export function ModelRows({ model: { name, columns } }: TabProps) {
  const [{ order, offset }, setQuery] = useState<{ order?: string; offset: number }>({ offset: 0 });
  const result = useRows(name, { order, limit: PAGE, offset });
  const next = result.next_offset;
  const shown = result.columns ?? columns;
  const classOf = (type: string | null) => (NUMERIC.test(type ?? '') ? 'number' : undefined);
  return (
    <div>
      <div class="scrolls" tabIndex={0}>
        <table class="rows" aria-label="Rows">
          <thead>
            <tr>
              {shown.map(({ name: column, type }) => {
                const sort =
                  order === column
                    ? 'ascending'
                    : order === `-${column}`
                      ? 'descending'
                      : undefined;
                const onClick = () =>
                  setQuery({ order: sort === 'descending' ? column : `-${column}`, offset: 0 });
                return (
                  <th key={column} scope="col" class={classOf(type)} aria-sort={sort}>
                    <button onClick={onClick}>{column}</button>
                  </th>
                );
              })}
            </tr>
          </thead>
          <tbody>
            {result.rows?.map((row, index) => (
              <tr key={index}>
                {shown.map(({ name: column, type }) => (
                  <td key={column} class={classOf(type)}>
                    <Cell value={row[column] ?? null} />
                  </td>
                ))}
              </tr>
            ))}
          </tbody>
        </table>
      </div>
      <Rows result={result} empty="No rows.">
        {() => null}
      </Rows>
      <div class="pager">
        <span class="muted">
          {result.rows?.[0] && `Rows ${count(offset + 1)} to ${count(offset + result.rows.length)}`}
        </span>
        <button disabled={offset === 0} onClick={() => setQuery({ order, offset: offset - PAGE })}>
          Previous
        </button>
        <button
          disabled={next === null}
          onClick={() => setQuery({ order, offset: next ?? offset })}
        >
          Next
        </button>
      </div>
    </div>
  );
}

function Cell({ value }: { value: Value }) {
  if (value === null) return <i class="muted">null</i>;
  const whole = typeof value === 'object' ? JSON.stringify(value) : String(value);
  const text = whole.length > LONGEST_CELL ? `${whole.slice(0, LONGEST_CELL)}…` : whole;
  return <bdi title={text}>{text}</bdi>;
}
