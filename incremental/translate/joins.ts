import type { Fragment, Id, Operator } from '../plan/operations.js';
import { columnRef, comparison, operator as operatorNode } from '../syntax/nodes.js';
import type { Expression, Join } from '../syntax/tree.js';
import { termsOf } from '../syntax/walk.js';
import { Unsupported } from '../unsupported.js';
import { aggregate, filter, join, renamed, union } from './operators.js';
import { Pipeline } from './pipeline.js';
import { type Scope, type ScopeColumn, findColumn, sameName } from './scope.js';
import type { Translation } from './translation.js';

/** A column named in `using`, on each side. */
interface Shared {
  readonly name: string;
  readonly left: Id;
  readonly right: Id;
}

export async function joinScopes(
  translation: Translation,
  left: Scope,
  givenRight: Scope,
  { join_type: type, ref_type, using_columns, condition }: Join,
  resolveCondition: (columns: readonly ScopeColumn[], condition: Expression) => Promise<Expression>,
): Promise<Scope> {
  const { operator, newId } = renamed(
    translation,
    givenRight.operator,
    givenRight.columns.map(({ id }) => id),
  );
  const right = {
    operator,
    columns: givenRight.columns.map((column) => ({ ...column, id: newId(column.id) })),
  };
  const shared = sharedColumns(
    left.columns,
    right.columns,
    ref_type === 'NATURAL' ? undefined : using_columns,
  );
  const conditions = condition
    ? termsOf(await resolveCondition([...left.columns, ...right.columns], condition), 'AND')
    : shared.map((column) =>
        comparison('COMPARE_EQUAL', columnRef(column.left), columnRef(column.right)),
      );

  const pipeline = new Pipeline(translation, join('inner join', left.operator, right.operator));
  if (type === 'INNER') {
    await pipeline.filter(conditions);
  } else {
    const on = await translation.printStable(conditions, 'the condition of an outer join');
    if (type === 'SEMI' || type === 'ANTI') {
      return {
        ...left,
        operator: whereMatched(translation, left.operator, right.operator, on, type === 'SEMI'),
        order: [],
      };
    }
    pipeline.operator = outerJoin(translation, type, left.operator, right.operator, on);
  }

  const merged = await pipeline.compute(
    shared.map((column) => {
      if (type === 'FULL' || type === 'OUTER')
        return operatorNode('OPERATOR_COALESCE', columnRef(column.left), columnRef(column.right));
      return columnRef(type === 'RIGHT' ? column.right : column.left);
    }),
  );
  const placeIn = (column: ScopeColumn): number =>
    column.needsTable ? -1 : shared.findIndex(({ name }) => sameName(name, column.name));
  const columns = [
    ...left.columns.flatMap((column) => {
      const id = merged[placeIn(column)];
      return id === undefined
        ? column
        : [
            { name: column.name, id, table: '' },
            { ...column, needsTable: true },
          ];
    }),
    ...right.columns.map((column) =>
      placeIn(column) < 0 ? column : { ...column, needsTable: true },
    ),
  ];
  return { operator: pipeline.operator, columns, order: [] };
}

/** Without `names`, those that both sides have, as in a natural join. */
function sharedColumns(
  left: readonly ScopeColumn[],
  right: readonly ScopeColumn[],
  names?: readonly string[],
): Shared[] {
  const common = (): string[] =>
    left
      .filter(({ name, needsTable }) => !needsTable && findColumn(right, name) !== undefined)
      .map(({ name }) => name);
  return (names ?? common()).map((name) => {
    const [leftId, rightId] = [findColumn(left, name), findColumn(right, name)];
    if (leftId === undefined || rightId === undefined)
      throw new Unsupported(`${name} is not on both sides of its join`);
    return { name, left: leftId, right: rightId };
  });
}

function outerJoin(
  translation: Translation,
  type: Join['join_type'],
  left: Operator,
  right: Operator,
  on: readonly Fragment[],
): Operator {
  if (type === 'RIGHT') return join('left join', right, left, on);
  const leftJoin = join('left join', left, right, on);
  if (type === 'LEFT') return leftJoin;
  return union(
    translation,
    [leftJoin, whereMatched(translation, right, left, on, false)],
    leftJoin.columns,
  );
}

/** The rows that have a match in `others`, or those that have none. */
function whereMatched(
  translation: Translation,
  rows: Operator,
  others: Operator,
  conditions: readonly Fragment[],
  isMatched: boolean,
): Operator {
  // A second match changes nothing, so only the distinct values matter.
  const linked = conditions
    .flatMap(({ reads }) => reads)
    .filter((id) => others.columns.includes(id));
  const id = translation.newColumn('BOOLEAN');
  const inputs = [rows, linked.length === 0 ? others : aggregate(others, linked)];
  const marked: Operator = {
    kind: 'subquery',
    id,
    conditions,
    inputs,
    columns: [...rows.columns, id],
  };
  return filter(marked, [{ sql: isMatched ? id : `not ${id}`, reads: [id] }]);
}
