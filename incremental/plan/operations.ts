import { quoteName } from '../../common/sql.js';
import type { Input } from '../catalog.js';

/** Names a column throughout a plan, as `_c12`. Users' names come back only in the result's view. */
export type Id = string;

/** SQL over column ids. */
export interface Fragment {
  readonly sql: string;
  readonly reads: readonly Id[];
}

export interface Computed extends Fragment {
  readonly id: Id;
  /** It holds an `unnest`, so it makes rows even if nobody reads it. */
  readonly expands?: boolean;
}

export interface Ordering {
  readonly id: Id;
  /** Such as `desc nulls first`. */
  readonly direction: string;
}

/** One of the values that a group stores for an aggregate. */
export interface Partial {
  readonly id: Id;
  /** Aggregates signed rows. */
  readonly ofRows: string;
  /** Aggregates the stored partial and that of the changes. */
  readonly ofPartials: string;
}

export interface AggregateCall {
  readonly id: Id;
  readonly name: string;
  readonly reads: readonly Id[];
  /** What its partials can absorb. A group that meets anything else is computed again. */
  readonly absorbs: 'inserts and deletes' | 'inserts' | 'nothing';
  readonly partials: readonly Partial[];
  /** The aggregate's value, from its partials. */
  readonly result: string;
  /** Its value depends on the order in which rows happen to be read. */
  readonly isArbitrary?: boolean;
}

export type RankFunction = 'row_number' | 'rank' | 'dense_rank';

export interface WindowColumn extends Computed {
  readonly name: string;
  readonly order: readonly Ordering[];
  /** Rows that tie in `order` get different values. */
  readonly breaksTies: boolean;
}

export interface Scan {
  readonly kind: 'scan';
  readonly input: Input;
  /** The id of each of the input's columns, in order. */
  readonly ids: readonly Id[];
}

/** One row of no columns: what a SELECT without FROM reads. */
export interface Unit {
  readonly kind: 'unit';
}

/** Adds columns. */
export interface Project {
  readonly kind: 'project';
  readonly computed: readonly Computed[];
}

export interface Filter {
  readonly kind: 'filter';
  readonly conditions: readonly Fragment[];
}

/** Joins each row to a table function of that row, such as `unnest`. */
export interface Lateral {
  readonly kind: 'lateral';
  readonly join: Fragment;
}

/** `union all`, of inputs that share their ids. */
export interface Union {
  readonly kind: 'union';
}

export interface Join {
  readonly kind: 'inner join' | 'left join';
  readonly conditions: readonly Fragment[];
}

/** Adds a column to the first input, from the rows of the second that meet `conditions`. */
export interface SubqueryColumn {
  readonly kind: 'subquery';
  readonly id: Id;
  readonly conditions: readonly Fragment[];
  /** What the subquery selects. Without it, the column is `exists (…)`. */
  readonly value?: Fragment;
  /** For `operand = any (…)`, which is what `in` means. */
  readonly any?: { readonly operand: Fragment; readonly comparison: string };
}

/** Keeps its input's rows, to be found again by `keys`, or by their whole value. */
export interface Store {
  readonly kind: 'store';
  readonly keys?: readonly Id[];
}

export interface Aggregate {
  readonly kind: 'aggregate';
  readonly keys: readonly Id[];
  readonly calls: readonly AggregateCall[];
  /** Columns to compute from each finished group, layer upon layer, and to store with it. */
  readonly finishing?: readonly (readonly Computed[])[];
}

/** Without keys it has no state of its own, and sits under a `Whole`. */
export interface Window {
  readonly kind: 'window';
  readonly keys: readonly Id[];
  readonly calls: readonly WindowColumn[];
}

/** The first rows of each partition: `limit`, `distinct on`, or a bound on a rank. */
export interface Top {
  readonly kind: 'top';
  readonly keys: readonly Id[];
  readonly order: readonly Ordering[];
  readonly rank: { readonly id: Id; readonly name: RankFunction };
  readonly limit: number;
  /** Rows that meet any of these are kept whatever their rank. */
  readonly exemptions: readonly Fragment[];
  /** It stores the rows that it leaves out too, since its input is costly to read again. */
  readonly keepsRest?: boolean;
}

export interface NamedColumn {
  readonly name: string;
  readonly id: Id;
}

/** Rows under the names that a user's SQL knows them by. */
export interface View {
  readonly name: string;
  readonly columns: readonly NamedColumn[];
  readonly order: readonly Ordering[];
}

/** A query that we pass to DuckDB as it is. It sits under a `Whole`. */
export interface Opaque {
  readonly kind: 'opaque';
  readonly sql: string;
  /** How `sql` sees each input. */
  readonly views: readonly View[];
  readonly ids: readonly Id[];
  /** Numbers the rows, if the query orders them. */
  readonly position?: Id;
  /** It reads something besides its inputs, such as a file. */
  readonly readsOutside: boolean;
  readonly isArbitrary: boolean;
}

/** Computes its input again, and passes on the difference. */
export interface Whole {
  readonly kind: 'whole';
  readonly reason: string;
  readonly advice?: string;
  /** Its rows can change while its inputs do not. */
  readonly isVolatile: boolean;
  /** DuckDB runs its input as several statements, and then reports no count of rows. */
  readonly isUncounted?: boolean;
}

export type Operation =
  | Scan
  | Unit
  | Project
  | Filter
  | Lateral
  | Union
  | Join
  | SubqueryColumn
  | Store
  | Aggregate
  | Window
  | Top
  | Opaque
  | Whole;

/** An operation in the graph that translation builds. Several may share an input. */
export type Operator = Operation & {
  readonly inputs: readonly Operator[];
  /** Every column that it can give. */
  readonly columns: readonly Id[];
};

/** Whether it has a table of its own. */
export function isStored(operation: Operation): boolean {
  if (operation.kind === 'window') return operation.keys.length > 0;
  return ['store', 'aggregate', 'top', 'whole'].includes(operation.kind);
}

export function orderSql(order: readonly Ordering[]): string[] {
  return order.map(({ id, direction }) => `${id} ${direction}`.trim());
}

export function viewSql({ columns, order }: Omit<View, 'name'>, rows: string): string {
  const named = columns.map(({ id, name }) => `${id} as ${quoteName(name)}`);
  // Qualified, so that no alias can capture an id.
  const ordered =
    order.length === 0
      ? ''
      : ` order by ${orderSql(order)
          .map((by) => `_rows.${by}`)
          .join(', ')}`;
  return `select ${named.join(', ')} from ${rows} as _rows${ordered}`;
}

/** A `with` clause that defines each view over its rows. */
export function withViews(views: readonly View[], rows: readonly string[]): string {
  const ctes = views.map((view, i) => `${view.name} as (${viewSql(view, rows[i] ?? '')})`);
  return ctes.length === 0 ? '' : `with ${ctes.join(', ')}`;
}
