import { bareName, columnRef, folded, integerOf } from '../syntax/nodes.js';
import { printExpressions } from '../syntax/parser.js';
import type { Expression, OrderBy, Select } from '../syntax/tree.js';
import { contains, identityOf } from '../syntax/walk.js';
import { Unsupported } from '../unsupported.js';
import type { Grouping } from './aggregates.js';
import { expandPatterns } from './column-patterns.js';
import type { FromContext } from './from.js';
import { isValueWord } from './functions.js';
import { type Names, resolve } from './resolve.js';
import { type ScopeColumn, expandStar, resolveColumn, sameName, withFields } from './scope.js';

export interface Item {
  readonly name: string;
  readonly expression: Expression;
  readonly hasAlias: boolean;
}

/** A SELECT's clauses, with every name, alias, ordinal and star resolved. */
export interface Clauses {
  readonly items: readonly Item[];
  readonly where: readonly Expression[];
  /** Set if the query has groups or aggregates. */
  readonly grouping?: Grouping;
  readonly having: readonly Expression[];
  readonly qualify: readonly Expression[];
  /** Empty for a plain `distinct`. */
  readonly distinctOn?: readonly Expression[];
  readonly orders: readonly OrderBy[];
}

/** Follows DuckDB's rules: a column wins over an alias, except where this says otherwise. */
export async function resolveClauses(
  context: FromContext,
  select: Select,
  columns: readonly ScopeColumn[],
): Promise<Clauses> {
  const { translation, planSubquery } = context;
  const items: Item[] = [];
  const aliased = ([name = '', ...fields]: readonly string[]): Expression | undefined => {
    const [item, another] = items.filter(
      (candidate) => candidate.hasAlias && sameName(candidate.name, name),
    );
    if (another !== undefined) throw new Unsupported(`the alias ${name} is given twice`);
    return item && withFields({ ...item.expression, alias: '' }, fields);
  };
  const names: Names = {
    lookUp: (parts) => resolveColumn(columns, parts) ?? aliased(parts),
    planSubquery,
  };
  const resolveAll = async (
    expressions: readonly (Expression | null)[],
    within = names,
  ): Promise<Expression[]> => {
    const resolved: Expression[] = [];
    for (const expression of expressions)
      if (expression !== null) resolved.push(await resolve(translation, within, expression));
    return resolved;
  };
  const byOrdinal = (expression: Expression): Expression | undefined =>
    items[(integerOf(expression) ?? 0) - 1]?.expression;

  for (const written of select.select_list)
    for (const item of await expandPatterns(translation, columns, written))
      items.push(...(await resolveItem(context, names, columns, item)));

  const isAggregated = (expression: Expression): boolean =>
    contains(expression, translation.functions.isAggregate);
  const isGroupByAll = select.aggregate_handling === 'FORCE_AGGREGATES';
  const keys = isGroupByAll
    ? items
        .map(({ expression }) => expression)
        .filter(
          (expression) => !isAggregated(expression) && translation.readsOf(expression).length > 0,
        )
    : [];
  for (const key of select.group_expressions)
    keys.push(byOrdinal(key) ?? (await resolve(translation, names, key)));

  // After grouping, an alias stands in for a column of its name that the groups no longer have.
  const afterGrouping: Names = {
    planSubquery,
    lookUp(parts, isInAggregate) {
      const [column, alias] = [resolveColumn(columns, parts), aliased(parts)];
      if (column === undefined || alias === undefined || isInAggregate) return column ?? alias;
      const isColumn = (part: Expression): boolean => identityOf(part) === identityOf(column);
      if (keys.some(isColumn) || isColumn(alias)) return column;
      if (keys.some((key) => contains(key, isColumn)))
        throw new Unsupported(
          `${parts.join('.')} is both a column and an alias`,
          'Rename the alias.',
        );
      return alias;
    },
  };
  const hasGroups =
    keys.length > 0 ||
    select.group_sets.length > 0 ||
    select.having !== null ||
    items.some(({ expression }) => isAggregated(expression));
  const late = hasGroups ? afterGrouping : names;

  // From `qualify` on, DuckDB may read an alias such as `user` as the function of that name.
  const last: Names = {
    planSubquery,
    lookUp(parts, isInAggregate) {
      const [name = ''] = parts;
      if (isValueWord(name) && aliased(parts) && resolveColumn(columns, parts) === undefined)
        throw new Unsupported(`the alias ${name} is also a function`, 'Rename the alias.');
      return late.lookUp(parts, isInAggregate);
    },
  };

  // In `order by` and `distinct on`, a bare name means the output column first.
  const resolveOutput = async (expression: Expression): Promise<Expression> => {
    const named = items.filter(({ name }) => folded(name) === bareName(expression));
    const [chosen, ...others] = named.some(({ hasAlias }) => hasAlias)
      ? named.filter(({ hasAlias }) => hasAlias)
      : named;
    if (
      chosen &&
      others.some((other) => identityOf(other.expression) !== identityOf(chosen.expression))
    ) {
      throw new Unsupported(`the name ${chosen.name} is ambiguous`);
    }
    return byOrdinal(expression) ?? chosen?.expression ?? resolve(translation, last, expression);
  };
  const orders: OrderBy[] = [];
  let distinctOn: Expression[] | undefined;
  for (const modifier of select.modifiers) {
    if (modifier.type === 'DISTINCT_MODIFIER') {
      distinctOn = [];
      for (const target of modifier.distinct_on_targets)
        distinctOn.push(await resolveOutput(target));
    }
    for (const order of modifier.type === 'ORDER_MODIFIER' ? modifier.orders : []) {
      const isAll =
        order.expression.class === 'STAR' &&
        order.expression.columns &&
        order.expression.expr === null &&
        order.expression.exclude_list.length === 0;
      const expressions = isAll
        ? items.map(({ expression }) => expression)
        : [await resolveOutput(order.expression)];
      orders.push(...expressions.map((expression) => ({ ...order, expression })));
    }
  }

  const qualify = await resolveAll([select.qualify], last);
  const isGrouped =
    hasGroups || [...qualify, ...orders.map(({ expression }) => expression)].some(isAggregated);
  const sets =
    select.group_sets.length > 0 ? select.group_sets.map((set) => set ?? []) : [[...keys.keys()]];
  return {
    items,
    where: await resolveAll([select.where_clause]),
    grouping: isGrouped ? { keys, sets } : undefined,
    having: await resolveAll([select.having], late),
    qualify,
    distinctOn,
    orders,
  };
}

async function resolveItem(
  { translation }: FromContext,
  names: Names,
  columns: readonly ScopeColumn[],
  item: Expression,
): Promise<Item[]> {
  if (item.class !== 'STAR') {
    const spelled = item.class === 'COLUMN_REF' ? item.column_names.at(-1) : undefined;
    const name =
      item.alias || (spelled ?? (await printExpressions(translation.catalog, [item])).join(''));
    return [
      { name, expression: await resolve(translation, names, item), hasAlias: item.alias !== '' },
    ];
  }
  const items: Item[] = [];
  for (const { name, id, replacement } of expandStar(columns, item)) {
    const expression = replacement ? await resolve(translation, names, replacement) : columnRef(id);
    items.push({ name, expression, hasAlias: replacement !== undefined });
  }
  return items;
}
