import type { Fragment, Id, Operator, RankFunction } from '../plan/operations.js';
import { integerOf } from '../syntax/nodes.js';
import type { Expression } from '../syntax/tree.js';
import { findAll, termsOf } from '../syntax/walk.js';
import { top } from './operators.js';
import type { Pipeline } from './pipeline.js';

const RANK_FUNCTIONS: readonly string[] = [
  'row_number',
  'rank',
  'dense_rank',
] satisfies RankFunction[];

/**
 * Applies `conditions`. One that bounds a rank, such as `rn <= 10`, turns the window beneath into
 * a top-N, which holds just the leading rows. `isUnseen` tells if nothing else reads a column.
 */
export async function filterRanks(
  pipeline: Pipeline,
  conditions: readonly Expression[],
  isUnseen: (id: Id) => boolean = () => false,
): Promise<void> {
  const { translation } = pipeline;
  const terms = conditions.flatMap((condition) => termsOf(condition, 'AND'));
  const rest: Expression[] = [];
  for (const term of terms) {
    const alternatives = termsOf(term, 'OR');
    const bound = alternatives.flatMap((alternative) => rankBound(pipeline, alternative) ?? [])[0];
    const others = alternatives.filter((alternative) => alternative !== bound?.expression);
    // An exempt row keeps no true rank, so the rank must be of no use to anything else.
    const canExempt = (id: Id): boolean =>
      isUnseen(id) &&
      [...others, ...terms.filter((other) => other !== term)].every(
        (other) => !translation.readsOf(other).includes(id),
      ) &&
      others.every(
        (other) =>
          translation.functions.findVolatile(other) === undefined &&
          findAll(other, (part) => part.class === 'PLANNED_SUBQUERY').length === 0,
      );
    const bounded =
      bound !== undefined && (others.length === 0 || (bound.isExact && canExempt(bound.id)))
        ? asTop(pipeline.operator, bound, await translation.print(others))
        : undefined;
    if (bounded !== undefined) pipeline.operator = bounded;
    if (bounded === undefined || !bound?.isExact) rest.push(term);
  }
  await pipeline.filter(rest);
}

interface RankBound {
  readonly expression: Expression;
  readonly id: Id;
  readonly limit: number;
  /** The condition says no more than that the rank is at most `limit`. */
  readonly isExact: boolean;
}

function rankBound({ translation }: Pipeline, expression: Expression): RankBound | undefined {
  const bound = (
    column: Expression,
    limit: number | undefined,
    isExact: boolean,
  ): RankBound | undefined => {
    const id = translation.idOf(column);
    return id === undefined || limit === undefined || limit < 0
      ? undefined
      : { expression, id, limit, isExact };
  };
  if (expression.class === 'BETWEEN')
    return bound(expression.input, integerOf(expression.upper), false);
  if (expression.class !== 'COMPARISON') return undefined;
  const { left, right, type } = expression;
  const [column, limit, below] =
    integerOf(left) === undefined
      ? [left, integerOf(right), 'LESS']
      : [right, integerOf(left), 'GREATER'];
  if (type === 'COMPARE_EQUAL') return bound(column, limit, limit === 1);
  if (type === `COMPARE_${below}THANOREQUALTO`) return bound(column, limit, true);
  return type === `COMPARE_${below}THAN` ? bound(column, (limit ?? 0) - 1, true) : undefined;
}

/** Undefined unless the bounded column comes from a lone rank function, just beneath. */
function asTop(
  operator: Operator,
  bound: RankBound,
  exemptions: readonly Fragment[],
): Operator | undefined {
  const [input] = operator.inputs;
  if (input === undefined) return undefined;
  if (
    operator.kind === 'whole' &&
    input.kind === 'window' &&
    input.keys.length === 0 &&
    !operator.isVolatile
  ) {
    return asTop(input, bound, exemptions);
  }
  if (operator.kind === 'project' || operator.kind === 'filter') {
    const inner = asTop(input, bound, exemptions);
    return inner && { ...operator, inputs: [inner] };
  }
  const [call, another] = operator.kind === 'window' ? operator.calls : [];
  const isLoneRank =
    call?.id === bound.id && another === undefined && RANK_FUNCTIONS.includes(call.name);
  const canRead = exemptions.every(({ reads }) => reads.every((id) => input.columns.includes(id)));
  if (operator.kind !== 'window' || !isLoneRank || !canRead) return undefined;
  return top(input, {
    keys: operator.keys,
    order: call.order,
    rank: { id: call.id, name: call.name as RankFunction },
    limit: bound.limit,
    exemptions,
  });
}
