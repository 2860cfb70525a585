import type { Id, Operator } from '../plan/operations.js';
import { decompose, isFloat } from '../plan/partials.js';
import type { Expression, PlannedSubquery, Subquery } from '../syntax/tree.js';
import { contains, findAll, termsOf } from '../syntax/walk.js';
import { Unsupported, unlessUnsupported } from '../unsupported.js';
import { type FromContext, translateFrom } from './from.js';
import { isValueWord } from './functions.js';
import { aggregate, project, renamed } from './operators.js';
import { Pipeline } from './pipeline.js';
import { type Names, resolve } from './resolve.js';
import { resolveColumn, sameName } from './scope.js';
import type { ReadySubquery, Surroundings, Translation } from './translation.js';
import { isWindow } from './windows.js';

const COMPARISONS: Readonly<Record<string, string>> = {
  COMPARE_EQUAL: '=',
  COMPARE_NOTEQUAL: '<>',
  COMPARE_LESSTHAN: '<',
  COMPARE_LESSTHANOREQUALTO: '<=',
  COMPARE_GREATERTHAN: '>',
  COMPARE_GREATERTHANOREQUALTO: '>=',
};
/** A deleted row is found by computing its value again, so these must give the same value twice. */
const REPEATABLE = [
  'count',
  'count_star',
  'count_if',
  'sum',
  'avg',
  'min',
  'max',
  'bool_and',
  'bool_or',
  'median',
];
const JOIN_INSTEAD = 'Aggregate in a CTE, and join to that.';

type Planned = ReadySubquery & { readonly correlation?: readonly Expression[] };

/** Plans subqueries that stand in expressions, for `Pipeline` to join to its rows. */
export function subqueryPlanner(translation: Translation, surroundings: Surroundings): FromContext {
  async function planSubquery(subquery: Subquery, outer: Names): Promise<PlannedSubquery> {
    const operand = subquery.child && (await resolve(translation, outer, subquery.child));
    // A subquery that names an outer column fails by itself.
    const { correlation = [], ...ready } = await unlessUnsupported<Planned>(
      () => planIndependent(context, subquery),
      () => planCorrelated(context, subquery, outer),
    );
    const index = translation.subqueries.push(ready) - 1;
    return { class: 'PLANNED_SUBQUERY', type: '', alias: '', index, operand, correlation };
  }
  const context = { translation, surroundings, planSubquery };
  return context;
}

async function planIndependent(
  { translation, surroundings }: FromContext,
  subquery: Subquery,
): Promise<Planned> {
  const { operator, columns } = await surroundings.translate(subquery.subquery.node, surroundings);
  if (subquery.subquery_type === 'EXISTS') {
    const anyRow = translation.newColumn('BOOLEAN');
    const right = aggregate(project(operator, [{ id: anyRow, sql: 'true', reads: [] }]), [anyRow]);
    return { form: 'per row', type: 'BOOLEAN', right };
  }
  const [column, another] = columns;
  if (column === undefined || another !== undefined) {
    throw new Unsupported('it compares several columns with a subquery', 'Use `exists`.');
  }
  const { operator: rows, newId } = renamed(translation, operator, [column.id]);
  const id = newId(column.id);
  if (subquery.subquery_type === 'ANY') {
    const value = { sql: id, reads: [id] };
    return {
      form: 'per row',
      type: 'BOOLEAN',
      right: aggregate(rows, [id]),
      value,
      comparison: comparisonOf(subquery),
    };
  }
  return isSingleRow(operator)
    ? { form: 'single row', right: rows, id }
    : asSingleRow(translation, rows, id);
}

function isSingleRow(operator: Operator): boolean {
  if (operator.kind === 'project')
    return !operator.computed.some(({ expands }) => expands) && operator.inputs.every(isSingleRow);
  return operator.kind === 'unit' || (operator.kind === 'aggregate' && operator.keys.length === 0);
}

/** A scalar subquery gives NULL for no rows, and an error for several. */
function asSingleRow(translation: Translation, rows: Operator, column: Id): Planned {
  const type = translation.typeOf(column);
  const [count, only, id] = [
    translation.newColumn('BIGINT'),
    translation.newColumn(type),
    translation.newColumn(type),
  ];
  const calls = [
    decompose({
      id: count,
      name: 'count',
      args: [],
      filters: [],
      reads: [],
      type: 'BIGINT',
      argumentType: '',
    }),
    decompose({
      id: only,
      name: 'max',
      args: [column],
      filters: [],
      reads: [column],
      type,
      argumentType: type,
    }),
  ].flatMap((call) => call ?? []);
  const sql = `case when ${count} > 1 then error('More than one row returned by a subquery used as an expression') else ${only} end`;
  return {
    form: 'single row',
    id,
    right: project(aggregate(rows, [], calls), [{ id, sql, reads: [count, only] }]),
  };
}

/** Takes `select value from … where …`, in which the conditions alone name outer columns. */
async function planCorrelated(
  context: FromContext,
  subquery: Subquery,
  outer: Names,
): Promise<Planned> {
  const { translation, planSubquery } = context;
  const { node } = subquery.subquery;
  const isPlain =
    node.type === 'SELECT_NODE' &&
    [node.modifiers, node.cte_map.map, node.group_sets].every((list) => list.length === 0) &&
    [node.having, node.qualify, node.sample].every((clause) => clause === null) &&
    node.aggregate_handling !== 'FORCE_AGGREGATES';
  if (!isPlain)
    throw new Unsupported(
      'a correlated subquery has more than `select`, `from` and `where`',
      JOIN_INSTEAD,
    );

  const from = await translateFrom(context, node.from_table);
  const { operator, newId } = renamed(
    translation,
    from.operator,
    from.columns.map(({ id }) => id),
  );
  const columns = from.columns.map((column) => ({ ...column, id: newId(column.id) }));
  const isInner = (id: Id): boolean => operator.columns.includes(id);
  const names: Names = {
    lookUp(parts, isInAggregate) {
      const [name = '', field] = parts;
      const isHidden =
        node.select_list.some(({ alias }) => sameName(alias, name)) ||
        (field === undefined && isValueWord(name));
      return (
        resolveColumn(columns, parts) ?? (isHidden ? undefined : outer.lookUp(parts, isInAggregate))
      );
    },
    planSubquery,
  };

  const firstNested = translation.subqueries.length;
  // A subquery nested in a condition brings columns of its own.
  const isOwn = (id: Id): boolean =>
    isInner(id) ||
    translation.subqueries.slice(firstNested).some(({ right }) => right.columns.includes(id));
  const pipeline = new Pipeline(translation, operator);
  const correlation: Expression[] = [];
  for (const term of termsOf(node.where_clause, 'AND')) {
    const condition = await resolve(translation, names, term);
    if (translation.readsOf(condition).every(isOwn)) await pipeline.filter([condition]);
    else correlation.push(condition);
  }
  await translation.printStable(correlation, 'a correlated condition');

  const items: Expression[] = [];
  for (const item of node.select_list) {
    if (item.class !== 'STAR' || subquery.subquery_type !== 'EXISTS')
      items.push(await resolve(translation, names, item));
  }
  const aggregates = items.flatMap((item) => findAll(item, translation.functions.isAggregate));
  const reads = items.flatMap((item) => translation.readsOf(item));
  const isRepeatable =
    aggregates.every(({ function_name }) => REPEATABLE.includes(function_name.toLowerCase())) &&
    (aggregates.length === 0 || !reads.some((id) => isFloat(translation.typeOf(id))));
  const isSimple = (item: Expression): boolean =>
    !contains(item, isWindow) && !translation.functions.expands(item);
  if (
    !isRepeatable ||
    !items.every(isSimple) ||
    !reads.every(isInner) ||
    (aggregates.length > 0 && subquery.subquery_type !== 'SCALAR')
  ) {
    throw new Unsupported(
      'a correlated subquery selects more than can be computed again exactly',
      JOIN_INSTEAD,
    );
  }

  if (subquery.subquery_type === 'EXISTS') {
    const linked = correlation
      .flatMap((condition) => translation.readsOf(condition))
      .filter(isInner);
    const right = linked.length === 0 ? pipeline.operator : aggregate(pipeline.operator, linked);
    return { form: 'per row', type: 'BOOLEAN', right, correlation };
  }
  const [value, another] = await translation.printStable(items, 'a correlated subquery');
  if (value === undefined || another !== undefined)
    throw new Unsupported('it compares several columns with a subquery', 'Use `exists`.');
  const [type = ''] =
    subquery.subquery_type === 'ANY' ? ['BOOLEAN'] : await translation.typesOf([value]);
  return {
    form: 'per row',
    type,
    right: pipeline.operator,
    value,
    comparison: comparisonOf(subquery),
    correlation,
  };
}

function comparisonOf({ comparison_type }: Subquery): string | undefined {
  return COMPARISONS[comparison_type];
}
