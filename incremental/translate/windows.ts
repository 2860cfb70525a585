import type { Id, Operator, WindowColumn } from '../plan/operations.js';
import { columnRef, withFieldNames } from '../syntax/nodes.js';
import type { Expression, WindowCall } from '../syntax/tree.js';
import { findAll, identityOf, substitute } from '../syntax/walk.js';
import { isOrderSensitive } from './functions.js';
import { whole } from './operators.js';
import type { Pipeline } from './pipeline.js';

export function isWindow(expression: Expression): expression is WindowCall {
  return expression.class === 'WINDOW';
}

/**
 * Computes the window functions found in `expressions`, one stage for each partitioning. The
 * function that it gives rewrites an expression to read their columns.
 */
export async function addWindows(
  pipeline: Pipeline,
  expressions: readonly Expression[],
): Promise<(expression: Expression) => Expression> {
  const found = expressions.flatMap((expression) => findAll(expression, isWindow));
  const ids = new Map<string, Id>();
  const stages = new Map<string, { keys: Id[]; calls: WindowColumn[] }>();
  for (const call of found) {
    if (ids.has(identityOf(call))) continue;
    const { keys, column } = await describeWindow(pipeline, call);
    ids.set(identityOf(call), column.id);
    stages.set(keys.join(), { keys, calls: [...(stages.get(keys.join())?.calls ?? []), column] });
  }

  for (const { keys, calls } of stages.values()) {
    const input = pipeline.operator;
    const window: Operator = {
      kind: 'window',
      keys,
      calls,
      inputs: [input],
      columns: [...input.columns, ...calls.map(({ id }) => id)],
    };
    pipeline.operator =
      keys.length > 0
        ? window
        : whole(window, {
            reason: `${calls[0]?.name}() has no partition, so one new row can change every row`,
            advice: 'Add `partition by`, or aggregate first so that the window sees few rows.',
            isVolatile: false,
          });
  }
  return (expression) =>
    substitute(expression, (part) =>
      isWindow(part) ? columnRef(ids.get(identityOf(part)) ?? '') : undefined,
    );
}

async function describeWindow(
  pipeline: Pipeline,
  call: WindowCall,
): Promise<{ keys: Id[]; column: WindowColumn }> {
  const { translation } = pipeline;
  const partitions = await pipeline.compute(call.partitions.map(withFieldNames));
  const order = await pipeline.computeOrder(call.orders);
  const overColumns = await pipeline.joinSubqueries([
    {
      ...call,
      partitions: partitions.map((id) => columnRef(id)),
      orders: call.orders.map((by, i) => ({ ...by, expression: columnRef(order[i]?.id ?? '') })),
    },
  ]);
  const fragments = await translation.printStable(overColumns, 'a window function');
  const [type = ''] = await translation.typesOf(fragments);
  const name =
    call.arg_orders.length === 0
      ? call.function_name.toLowerCase()
      : `ordered ${call.function_name}`;
  const breaksTies =
    isOrderSensitive(call.function_name) ||
    [call.start, call.end].some((bound) => bound.endsWith('_ROWS'));
  const column = {
    sql: '',
    reads: [],
    ...fragments[0],
    id: translation.newColumn(type, call.alias),
    name,
    order,
    breaksTies,
  };
  return { keys: [...new Set(partitions)].sort(), column };
}
