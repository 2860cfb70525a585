import type { Id, Ordering } from '../plan/operations.js';
import { extremeOf } from '../plan/partials.js';
import { integerOf, withFieldNames } from '../syntax/nodes.js';
import type { Expression, Select } from '../syntax/tree.js';
import { contains } from '../syntax/walk.js';
import { Unsupported } from '../unsupported.js';
import { addAggregate } from './aggregates.js';
import { type Clauses, resolveClauses } from './clauses.js';
import type { FromContext } from './from.js';
import { isOrderSensitive } from './functions.js';
import { aggregate, filter, top } from './operators.js';
import { Pipeline, directionOf } from './pipeline.js';
import { filterRanks } from './ranks.js';
import type { Scope } from './scope.js';
import type { Relation, Translation } from './translation.js';
import { addWindows, isWindow } from './windows.js';

/** Stacks a SELECT's clauses on its FROM, in the order in which SQL evaluates them. */
export async function translateSelect(
  context: FromContext,
  select: Select,
  from: Scope,
): Promise<Relation> {
  const { translation } = context;
  if (select.sample !== null) throw new Unsupported('it takes a sample');
  const clauses = await resolveClauses(context, select, from.columns);
  const { items, orders, distinctOn, grouping } = clauses;
  const compared = [...orders.map(({ expression }) => expression), ...(distinctOn ?? [])];
  let outputs = [...items.map(({ expression }) => expression), ...compared.map(withFieldNames)];
  let { qualify } = clauses;
  if (
    from.order.length > 0 &&
    [...outputs, ...qualify].some((output) => reliesOnInputOrder(translation, output))
  ) {
    throw new Unsupported(
      'it relies on the order of a subquery',
      'Put `order by` inside the aggregate or window.',
    );
  }

  const pipeline = new Pipeline(translation, from.operator);
  await filterRanks(pipeline, clauses.where);
  if (grouping !== undefined) {
    const overGroups = await addAggregate(pipeline, grouping, [
      ...outputs,
      ...clauses.having,
      ...qualify,
    ]);
    await pipeline.filter(clauses.having.map(overGroups));
    [outputs, qualify] = [outputs.map(overGroups), qualify.map(overGroups)];
  }
  const overWindows = await addWindows(pipeline, [...outputs, ...qualify]);
  [outputs, qualify] = [outputs.map(overWindows), qualify.map(overWindows)];
  const seen = [
    ...outputs.flatMap((output) => translation.readsOf(output)),
    ...from.operator.columns,
  ];
  await filterRanks(pipeline, qualify, (id) => !seen.includes(id));

  const ids = await pipeline.compute(outputs);
  const columns = items.map(({ name }, i) => ({ name, id: ids[i] ?? '' }));
  for (const { name, id } of columns)
    if (!translation.labels.has(id)) translation.labels.set(id, name);
  const ownOrder = orders.map((by, i) => ({
    id: ids[items.length + i] ?? '',
    direction: directionOf(by),
  }));
  const keepsOrder = grouping === undefined && distinctOn?.length !== 0;
  const order = ownOrder.length > 0 || !keepsOrder ? ownOrder : from.order;

  addDistinct(pipeline, clauses, ids, order);
  addLimit(pipeline, select, order);
  return { operator: pipeline.operator, columns, order };
}

function reliesOnInputOrder({ functions }: Translation, expression: Expression): boolean {
  return contains(expression, (part) =>
    isWindow(part)
      ? part.orders.length === 0 &&
        (isOrderSensitive(part.function_name) || part.end.endsWith('_ROWS'))
      : part.class === 'FUNCTION' &&
        part.order_bys.orders.length === 0 &&
        functions.followsOrder(part) &&
        // For `arg_max` the order only settles ties.
        extremeOf(part.function_name.toLowerCase()) === undefined,
  );
}

/** `ids` are those of the items, the orders and the `distinct on` targets. */
function addDistinct(
  pipeline: Pipeline,
  { items, orders, distinctOn }: Clauses,
  ids: readonly Id[],
  order: readonly Ordering[],
): void {
  if (distinctOn === undefined) return;
  if (distinctOn.length > 0)
    return void keepFirst(pipeline, ids.slice(items.length + orders.length), order, 1);
  const selected = ids.slice(0, items.length);
  if (order.some(({ id }) => !selected.includes(id)))
    throw new Unsupported('it orders distinct rows by something that it does not select');
  pipeline.operator = aggregate(pipeline.operator, selected);
}

function addLimit(pipeline: Pipeline, { modifiers }: Select, order: readonly Ordering[]): void {
  for (const modifier of modifiers) {
    if (modifier.type === 'DISTINCT_MODIFIER' || modifier.type === 'ORDER_MODIFIER') continue;
    const limit = integerOf(modifier.limit);
    const offset = modifier.offset === null ? 0 : integerOf(modifier.offset);
    if (modifier.type !== 'LIMIT_MODIFIER' || limit === undefined || offset === undefined) {
      throw new Unsupported(
        'its `limit` is not a plain number of rows',
        'Write one, as in `limit 100`.',
      );
    }
    const rank = keepFirst(pipeline, [], order, limit + offset);
    if (offset > 0)
      pipeline.operator = filter(pipeline.operator, [
        { sql: `${rank} > ${offset}`, reads: [rank] },
      ]);
  }
}

function keepFirst(
  pipeline: Pipeline,
  keys: readonly Id[],
  order: readonly Ordering[],
  limit: number,
): Id {
  const id = pipeline.translation.newColumn('BIGINT');
  pipeline.operator = top(pipeline.operator, {
    keys,
    order,
    rank: { id, name: 'row_number' },
    limit,
    exemptions: [],
  });
  return id;
}
