import type { Catalog, TypedColumn } from '../catalog.js';
import type {
  Fragment,
  Id,
  NamedColumn,
  Operator,
  Ordering,
  SubqueryColumn,
} from '../plan/operations.js';
import { printExpressions } from '../syntax/parser.js';
import type { Expression, Query } from '../syntax/tree.js';
import { findAll } from '../syntax/walk.js';
import { Unsupported } from '../unsupported.js';
import { Functions } from './functions.js';

/** The type of a bare NULL, which takes on the type of whatever it meets. */
export const NULL_TYPE = 'NULL';

/** A query, translated. */
export interface Relation {
  readonly operator: Operator;
  readonly columns: readonly NamedColumn[];
  /** SQL promises no order beyond a subquery, but DuckDB keeps it, and analysts rely on that. */
  readonly order: readonly Ordering[];
}

/** What table names mean at a place in the query. */
export interface Surroundings {
  /** CTEs, by their name in lower case. */
  readonly ctes: ReadonlyMap<string, () => Promise<Relation>>;
  /** Inside a view, that view's schema. */
  readonly schema?: string;
  /** Translates a nested query. */
  readonly translate: (query: Query, surroundings: Surroundings) => Promise<Relation>;
}

/** A subquery in an expression, ready to be joined to the rows that the expression is about. */
export type ReadySubquery = { readonly right: Operator } & (
  | { readonly form: 'single row'; readonly id: Id }
  | {
      readonly form: 'per row';
      readonly type: string;
      readonly value?: SubqueryColumn['value'];
      readonly comparison?: string;
    }
);

/** What the translation of one model shares: its column ids and their types, and DuckDB's help. */
export class Translation {
  readonly functions: Functions;
  readonly types = new Map<Id, string>();
  readonly labels = new Map<Id, string>();
  readonly subqueries: ReadySubquery[] = [];
  /** A collation makes different strings equal, in every later stage, and hashes know nothing of it. */
  hasCollation = false;
  #count = 0;

  constructor(readonly catalog: Catalog) {
    this.functions = new Functions(catalog);
  }

  newName(prefix: string): string {
    return `_${prefix}${this.#count++}`;
  }

  newColumn(type: string, label = ''): Id {
    const id = this.newName('c');
    this.types.set(id, type);
    if (label !== '') this.labels.set(id, label);
    return id;
  }

  newColumns(columns: readonly TypedColumn[]): NamedColumn[] {
    return columns.map(({ name, type }) => ({ name, id: this.newColumn(type, name) }));
  }

  typeOf(id: Id): string {
    return this.types.get(id) ?? NULL_TYPE;
  }

  /** The id, if the expression is just a column. */
  idOf(expression: Expression): Id | undefined {
    const name = expression.class === 'COLUMN_REF' ? expression.column_names[0] : undefined;
    return name !== undefined && this.types.has(name) ? name : undefined;
  }

  readsOf(expression: Expression): Id[] {
    const refs = findAll(expression, (part) => part.class === 'COLUMN_REF');
    return [...new Set(refs.flatMap((ref) => this.idOf(ref) ?? []))];
  }

  async print(expressions: readonly Expression[]): Promise<Fragment[]> {
    const compound = expressions.filter((expression) => this.idOf(expression) === undefined);
    const printed = await printExpressions(this.catalog, compound);
    return expressions.map((expression) => ({
      sql: this.idOf(expression) ?? printed.shift() ?? '',
      reads: this.readsOf(expression),
    }));
  }

  /** Like `print`, for places that run on changes alone and so cannot hold a clock. */
  printStable(expressions: readonly Expression[], place: string): Promise<Fragment[]> {
    for (const expression of expressions) {
      const volatile = this.functions.findVolatile(expression);
      if (volatile !== undefined) throw new Unsupported(`${place} uses ${volatile}`);
      if (findAll(expression, (part) => part.class === 'PLANNED_SUBQUERY').length > 0) {
        throw new Unsupported(
          `${place} holds a subquery`,
          'Move the subquery into a CTE, and join to that.',
        );
      }
    }
    return this.print(expressions);
  }

  /** A NULL of the column's type. */
  nullFor(id: Id): string {
    return this.typeOf(id) === NULL_TYPE ? 'null' : `cast(null as ${this.typeOf(id)})`;
  }

  /** A relation with these columns, for DuckDB to bind expressions against. */
  standIn(ids: readonly Id[]): string {
    return `(select ${['1 as _sign', ...[...new Set(ids)].map((id) => `${this.nullFor(id)} as ${id}`)].join(', ')})`;
  }

  async describe(sql: string): Promise<TypedColumn[]> {
    const columns = await this.catalog.describe(sql);
    if (columns === undefined)
      throw new Unsupported('a part of it cannot be bound apart from the rest');
    return columns;
  }

  async typesOf(fragments: readonly Fragment[]): Promise<string[]> {
    if (fragments.every(({ sql }) => this.types.has(sql)))
      return fragments.map(({ sql }) => this.typeOf(sql));
    const from = this.standIn(fragments.flatMap(({ reads }) => reads));
    const columns = await this.describe(
      `select ${fragments.map(({ sql }) => sql).join(', ')} from ${from}`,
    );
    if (columns.length !== fragments.length) {
      throw new Unsupported('it unnests a struct into columns', 'Select the fields by name.');
    }
    return columns.map(({ type }, i) => (fragments[i]?.sql === 'NULL' ? NULL_TYPE : type));
  }
}
