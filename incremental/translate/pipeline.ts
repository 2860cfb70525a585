import type { Computed, Id, Operator, Ordering } from '../plan/operations.js';
import { columnRef, withFieldNames } from '../syntax/nodes.js';
import type { Expression, OrderBy, PlannedSubquery } from '../syntax/tree.js';
import { identityOf, mapChildrenAsync, termsOf } from '../syntax/walk.js';
import { Unsupported } from '../unsupported.js';
import { filter, join, project, whole } from './operators.js';
import type { Translation } from './translation.js';

const CLOCK_ADVICE = 'Keep it out of this model, and apply it in a view over the model.';
const DIRECTIONS: Readonly<Record<string, string>> = {
  ASCENDING: 'asc',
  DESCENDING: 'desc',
  NULLS_FIRST: 'nulls first',
  'NULLS FIRST': 'nulls first',
  NULLS_LAST: 'nulls last',
  'NULLS LAST': 'nulls last',
};

export function directionOf({ type, null_order }: OrderBy): string {
  return [DIRECTIONS[type], DIRECTIONS[null_order]].filter(Boolean).join(' ');
}

/** The operators of one SELECT, stacked clause by clause. It takes resolved expressions. */
export class Pipeline {
  readonly #computed = new Map<string, Id>();

  constructor(
    readonly translation: Translation,
    public operator: Operator,
  ) {}

  /** Makes each expression a column, unless it is one already. */
  async compute(given: readonly Expression[]): Promise<Id[]> {
    const { functions } = this.translation;
    const expressions = await this.joinSubqueries(given);
    const missing = new Map<string, Expression>();
    const identities = expressions.map((expression) => {
      // Two calls of random() are two values.
      const isVolatile = functions.findVolatile(expression) !== undefined;
      const identity = isVolatile ? this.translation.newName('volatile') : identityOf(expression);
      if (this.#existing(expression, identity) === undefined)
        missing.set(identity, missing.get(identity) ?? expression);
      return identity;
    });

    const fragments = await this.translation.print([...missing.values()]);
    const types = await this.translation.typesOf(fragments);
    const computed = [...missing].map(([identity, expression], i): Computed => {
      const id = this.translation.newColumn(types[i] ?? '', expression.alias);
      this.#computed.set(identity, id);
      return { sql: '', reads: [], ...fragments[i], id, expands: functions.expands(expression) };
    });
    this.#stack(project(this.operator, computed), [...missing.values()]);
    return expressions.map(
      (expression, i) => this.#existing(expression, identities[i] ?? '') ?? '',
    );
  }

  async computeOrder(orders: readonly OrderBy[]): Promise<Ordering[]> {
    const ids = await this.compute(orders.map(({ expression }) => withFieldNames(expression)));
    return orders.map((order, i) => ({ id: ids[i] ?? '', direction: directionOf(order) }));
  }

  async filter(conditions: readonly Expression[]): Promise<void> {
    const terms = await this.joinSubqueries(
      conditions.flatMap((condition) => termsOf(condition, 'AND')),
    );
    const volatile = terms.filter(
      (term) => this.translation.functions.findVolatile(term) !== undefined,
    );
    const stable = terms.filter((term) => !volatile.includes(term));
    this.#stack(filter(this.operator, await this.translation.print(stable)), stable);
    if (volatile.length === 0) return;
    const input = this.operator;
    this.#stack(
      {
        kind: 'filter',
        conditions: await this.translation.print(volatile),
        inputs: [input],
        columns: input.columns,
      },
      volatile,
    );
  }

  /** Joins each subquery to the rows, and gives the expressions with a column in its place. */
  async joinSubqueries(expressions: readonly Expression[]): Promise<Expression[]> {
    const visit = async (expression: Expression): Promise<Expression> => {
      const inner = await mapChildrenAsync(expression, visit);
      return inner.class === 'PLANNED_SUBQUERY'
        ? columnRef(await this.#joinSubquery(inner), inner.alias)
        : inner;
    };
    const joined: Expression[] = [];
    for (const expression of expressions) joined.push(await visit(expression));
    return joined;
  }

  async #joinSubquery(planned: PlannedSubquery): Promise<Id> {
    const { translation, operator: left } = this;
    const subquery = translation.subqueries[planned.index];
    if (subquery === undefined) throw new Error('a subquery was not planned');
    const identity = identityOf(planned);
    const existing = this.#existing(planned, identity);
    if (existing !== undefined) return existing;

    if (subquery.form === 'single row') {
      this.operator = join('inner join', left, subquery.right);
      this.#computed.set(identity, subquery.id);
      return subquery.id;
    }
    const { right, value, comparison, type } = subquery;
    const [operand] = await translation.printStable(
      planned.operand ? [planned.operand] : [],
      'the left side of `in`',
    );
    const conditions = await translation.printStable(planned.correlation, 'a correlated condition');
    const id = translation.newColumn(type);
    const any = operand && comparison ? { operand, comparison } : undefined;
    this.operator = {
      kind: 'subquery',
      id,
      conditions,
      value,
      any,
      inputs: [left, right],
      columns: [...left.columns, id],
    };
    this.#computed.set(identity, id);
    return id;
  }

  #existing(expression: Expression, identity: string): Id | undefined {
    const id = this.translation.idOf(expression) ?? this.#computed.get(identity);
    return id !== undefined && this.operator.columns.includes(id) ? id : undefined;
  }

  /** `next` evaluates `expressions` over the current operator. */
  #stack(next: Operator, expressions: readonly Expression[]): void {
    const reads = expressions.flatMap((expression) => this.translation.readsOf(expression));
    const lost = reads.find((id) => !this.operator.columns.includes(id));
    if (lost !== undefined)
      throw new Unsupported(
        `${this.translation.labels.get(lost) ?? 'a column'} is used outside its grouping`,
      );
    const volatile = expressions
      .map((expression) => this.translation.functions.findVolatile(expression))
      .find(Boolean);
    this.operator =
      volatile === undefined
        ? next
        : whole(next, {
            reason: `${volatile} changes by itself`,
            advice: CLOCK_ADVICE,
            isVolatile: true,
          });
  }
}
