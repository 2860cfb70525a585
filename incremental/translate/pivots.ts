import { withViews } from '../plan/operations.js';
import {
  STAR,
  call,
  castToText,
  columnRef,
  comparison,
  conjunction,
  constant,
  operator,
  selectOf,
  tableRef,
  textConstant,
} from '../syntax/nodes.js';
import { printQuery } from '../syntax/parser.js';
import type { Expression, Pivot, PivotColumn, Select } from '../syntax/tree.js';
import { childrenOf, findAll, substitute } from '../syntax/walk.js';
import { Unsupported } from '../unsupported.js';
import type { FromContext } from './from.js';
import { type Scope, sameName, scopeOf } from './scope.js';
import { translateSelect } from './select.js';
import type { Translation } from './translation.js';

const PIVOT_ADVICE = 'Write it with `group by` and `filter`.';
const SOURCE = '_pivoted';

/** Spells out `pivot` as filtered aggregates, and `unpivot` as `unnest`, much as DuckDB does. */
export async function translatePivot(
  context: FromContext,
  ref: Pivot,
  source: Scope,
): Promise<Scope> {
  const { translation } = context;
  const isUnpivot = ref.unpivot_names.length > 0;
  const select = isUnpivot ? unnesting(ref, source) : await grouping(translation, ref, source);
  const names = await columnNames(translation, ref, source);
  let relation = await translateSelect(context, select, source);
  if (relation.columns.length !== names.length)
    throw new Unsupported('its pivot has columns that wikiflow did not foresee', PIVOT_ADVICE);
  if (isUnpivot && !ref.include_nulls) {
    const hasValue = operator('OPERATOR_IS_NOT_NULL', columnRef(names.at(-1) ?? ''));
    const withValues = { ...selectOf([STAR]), where_clause: hasValue };
    relation = await translateSelect(context, withValues, scopeOf(relation, '', names));
  }
  const table = ref.alias || '__unnamed_pivot';
  return scopeOf(scopeOf(relation, table, names), table, ref.column_name_alias);
}

async function columnNames(translation: Translation, ref: Pivot, from: Scope): Promise<string[]> {
  const view = { name: SOURCE, columns: from.columns, order: [] };
  const rows = translation.standIn(from.columns.map(({ id }) => id));
  const pivot = selectOf([STAR], { ...ref, source: tableRef(SOURCE), column_name_alias: [] });
  const sql = `${withViews([view], [rows])} ${await printQuery(translation.catalog, pivot)}`;
  return (await translation.describe(sql)).map(({ name }) => name);
}

async function grouping({ functions }: Translation, ref: Pivot, source: Scope): Promise<Select> {
  const learn = async (expression: Expression): Promise<void> => {
    if (expression.class === 'FUNCTION') await functions.learn(expression.function_name);
    for (const child of childrenOf(expression)) await learn(child);
  };
  for (const aggregate of ref.aggregates) await learn(aggregate);

  const mentioned = [...ref.aggregates, ...ref.pivots.flatMap((on) => on.pivot_expressions)]
    .flatMap((expression) => findAll(expression, (part) => part.class === 'COLUMN_REF'))
    .flatMap(({ column_names }) => column_names);
  const keys =
    ref.groups.length > 0 ? ref.groups.map((name) => columnRef(name)) : others(source, mentioned);
  const cells = ref.pivots.reduce<Expression[][]>(
    (before, on) => before.flatMap((cell) => testsOf(on).map((tests) => [...cell, ...tests])),
    [[]],
  );
  const inCell = (aggregate: Expression, tests: readonly Expression[]): Expression =>
    substitute({ ...aggregate, alias: '' }, (part) => {
      if (!functions.isAggregate(part)) return undefined;
      if (part.filter !== null) throw new Unsupported('its pivot has a `filter`', PIVOT_ADVICE);
      return { ...part, filter: conjunction(tests) };
    });
  return {
    ...selectOf([
      ...keys,
      ...cells.flatMap((tests) => ref.aggregates.map((a) => inCell(a, tests))),
    ]),
    group_expressions: keys,
    group_sets: [[...keys.keys()]],
  };
}

/** For each listed value, what a row must meet. DuckDB compares them as text. */
function testsOf({ pivot_expressions, entries }: PivotColumn): Expression[][] {
  if (entries.length === 0 || entries.some(({ star_expr }) => star_expr !== null))
    throw new Unsupported('its pivot does not list its values', 'List the values with `in`.');
  return entries.map(({ values }) =>
    values.map((value, i) =>
      comparison(
        'COMPARE_NOT_DISTINCT_FROM',
        castToText(pivot_expressions[i] ?? STAR),
        castToText(constant(value)),
      ),
    ),
  );
}

function unnesting({ pivots, unpivot_names }: Pivot, source: Scope): Select {
  const entries = (pivots[0]?.entries ?? []).map(({ values: [value], star_expr, alias }) => {
    const named = star_expr?.class === 'COLUMN_REF' ? star_expr.column_names[0] : value?.value;
    if (typeof named !== 'string' || unpivot_names.length > 1)
      throw new Unsupported('it unpivots more than a list of columns', 'Name each column.');
    const spelled = source.columns.find(({ name }) => sameName(name, named))?.name ?? named;
    return { column: named, label: alias || star_expr?.alias || spelled };
  });
  const columns = entries.map(({ column }) => column);
  const unnested = (items: Expression[]): Expression =>
    call('unnest', call('list_value', ...items));
  return selectOf([
    ...others(source, columns),
    unnested(entries.map(({ label }) => textConstant(label))),
    unnested(columns.map((column) => columnRef(column))),
  ]);
}

function others({ columns }: Scope, names: readonly string[]): Expression[] {
  return columns
    .filter(({ name, needsTable }) => !needsTable && !names.some((other) => sameName(other, name)))
    .map(({ name }) => columnRef(name));
}
