import type { AggregateCall, Id, Operator } from '../plan/operations.js';
import { type CallParts, decompose, extremeOf, undecomposed } from '../plan/partials.js';
import { cast, columnRef, withFieldNames } from '../syntax/nodes.js';
import type { Call, Expression } from '../syntax/tree.js';
import {
  childrenOf,
  contains,
  findAll,
  identityOf,
  mapChildren,
  substitute,
} from '../syntax/walk.js';
import { Unsupported } from '../unsupported.js';
import { aggregate, project, union } from './operators.js';
import type { Pipeline } from './pipeline.js';
import type { Translation } from './translation.js';

export interface Grouping {
  readonly keys: readonly Expression[];
  /** Indexes into `keys`. Without `rollup` and its kin there is one set, of them all. */
  readonly sets: readonly (readonly number[])[];
}

interface Candidate {
  readonly call: Call;
  readonly parts: CallParts;
  readonly sql: string;
}

/**
 * Groups the pipeline's rows, and computes the aggregates found in `expressions`. The function
 * that it gives rewrites an expression to read the groups.
 */
export async function addAggregate(
  pipeline: Pipeline,
  { keys, sets }: Grouping,
  expressions: readonly Expression[],
): Promise<(expression: Expression) => Expression> {
  const { translation } = pipeline;
  const found = expressions.flatMap((expression) =>
    findAll(expression, translation.functions.isAggregate),
  );
  const calls = [...new Map(found.map((call) => [identityOf(call), call])).values()];

  // Constants stay in place: `quantile(x, 0.5)` needs its fraction to be one.
  const varies = (expression: Expression): boolean =>
    translation.functions.findVolatile(expression) !== undefined ||
    contains(
      expression,
      (part) => translation.idOf(part) !== undefined || part.class === 'PLANNED_SUBQUERY',
    );
  if (sets.length > 1 && !keys.every(varies)) throw new Unsupported('it rolls up a constant');
  const storable = calls.map(withStorableArguments);
  const operands = [...keys, ...storable.flatMap(childrenOf).filter(varies)];
  const ids = await pipeline.compute(operands);
  const asColumn = new Map(
    operands.map((operand, i) => [identityOf(operand), columnRef(ids[i] ?? '')]),
  );
  const overColumns = storable.map(
    (call) =>
      mapChildren(call, (child) =>
        varies(child)
          ? { ...(asColumn.get(identityOf(child)) ?? child), alias: child.alias }
          : child,
      ) as Call,
  );

  const candidates = await describeCalls(translation, overColumns, calls);
  const input = pipeline.operator;
  const masks = expressions
    .flatMap((expression) => findAll(expression, ({ type }) => type === 'GROUPING_FUNCTION'))
    .map((mask) => ({ mask, id: translation.newColumn('BIGINT') }));
  const branches = sets.map((set) => {
    const setIds = set.map((i) => ids[i] ?? '');
    const isRolledUp = (key: Expression): boolean =>
      !set.some((i) => keys[i] && identityOf(keys[i]) === identityOf(key));
    const maskValues = masks.map(({ mask, id }) => {
      const bits = childrenOf(mask).reduce((sum, key) => 2 * sum + Number(isRolledUp(key)), 0);
      return { id, sql: `${bits}::bigint`, reads: [] };
    });
    return project(groupBy(translation, input, setIds, candidates), maskValues);
  });
  const callIds = [...candidates.map(({ parts }) => parts.id), ...masks.map(({ id }) => id)];
  pipeline.operator =
    branches.length === 1 && branches[0]
      ? branches[0]
      : union(translation, branches, [...new Set(ids.slice(0, keys.length)), ...callIds]);

  const grouped = new Map([
    ...keys.flatMap((key, i) => (varies(key) ? [[identityOf(key), ids[i] ?? ''] as const] : [])),
    ...[...calls, ...masks.map(({ mask }) => mask)].map(
      (call, i) => [identityOf(call), callIds[i] ?? ''] as const,
    ),
  ]);
  return (expression) =>
    substitute(expression, (part) => {
      const id = grouped.get(identityOf(part));
      return id === undefined ? undefined : columnRef(id);
    });
}

function withStorableArguments(call: Call): Call {
  const name = call.function_name.toLowerCase();
  const isOnlyCompared = (place: number): boolean =>
    name === 'count' || (place === 1 && extremeOf(name) !== undefined);
  const children = call.children.map((child, i) =>
    isOnlyCompared(i) ? withFieldNames(child) : child,
  );
  // As a number, a filter would have several true values, and tell equal arguments apart.
  const filter = call.distinct && call.filter ? cast(call.filter, { id: 'BOOLEAN' }) : call.filter;
  return { ...call, children, filter };
}

async function describeCalls(
  translation: Translation,
  calls: readonly Call[],
  originals: readonly Call[],
): Promise<Candidate[]> {
  const printed = await translation.print(calls);
  const types = await translation.typesOf(printed);
  const candidates: Candidate[] = [];
  for (const [i, call] of calls.entries()) {
    const { sql = '', reads = [] } = printed[i] ?? {};
    const args = await translation.print(call.children);
    const filters = await translation.print(call.filter ? [call.filter] : []);
    const [argumentType = ''] = await translation.typesOf(args.slice(0, 1));
    const name = call.function_name.toLowerCase();
    const type = types[i] ?? '';
    const id = translation.newColumn(type, originals[i]?.alias);
    const inParentheses = (fragment: { sql: string }): string => `(${fragment.sql})`;
    candidates.push({
      call,
      sql,
      parts: {
        id,
        name,
        reads,
        type,
        argumentType,
        args: args.map(inParentheses),
        filters: filters.map(inParentheses),
      },
    });
  }
  return candidates;
}

/**
 * `count(distinct x)` is a plain count over the distinct values of the keys and x, and those are
 * cheap to maintain. Each such input is a branch of a union, and each aggregate reads its own.
 */
function groupBy(
  translation: Translation,
  input: Operator,
  keys: readonly Id[],
  candidates: readonly Candidate[],
): Operator {
  const isDecomposable = ({ call, parts }: Candidate): boolean =>
    call.order_bys.orders.length === 0 &&
    !(call.distinct && parts.reads.length === 0) &&
    !translation.functions.isMacro(call) &&
    decompose(parts) !== undefined;
  if (!candidates.every(isDecomposable))
    return aggregate(
      input,
      keys,
      candidates.map((candidate) => recomputed(translation, candidate)),
    );

  const branchOf = ({ call, parts }: Candidate): string =>
    call.distinct ? `distinct ${parts.reads.join()}` : 'all';
  const branches = new Map(candidates.map((candidate) => [branchOf(candidate), candidate]));
  const inputs = [...branches.values()].map(({ call, parts }) =>
    call.distinct ? aggregate(input, [...keys, ...parts.reads]) : input,
  );
  if (inputs.length <= 1)
    return aggregate(
      inputs[0] ?? input,
      keys,
      candidates.flatMap(({ parts }) => decompose(parts) ?? []),
    );

  const tag = translation.newColumn('INTEGER');
  const tagged = inputs.map((branch, i) =>
    project(branch, [{ id: tag, sql: String(i), reads: [] }]),
  );
  const columns = new Set([tag, ...keys, ...candidates.flatMap(({ parts }) => parts.reads)]);
  const calls = candidates.flatMap((candidate) => {
    const { parts } = candidate;
    const isItsBranch = `${tag} = ${[...branches.keys()].indexOf(branchOf(candidate))}`;
    return (
      decompose({
        ...parts,
        filters: [...parts.filters, isItsBranch],
        reads: [...parts.reads, tag],
      }) ?? []
    );
  });
  return aggregate(union(translation, tagged, [...columns]), keys, calls);
}

function recomputed({ functions }: Translation, { call, parts, sql }: Candidate): AggregateCall {
  const ordersByItself = call.order_bys.orders.some(
    ({ expression }) => call.children[0] && identityOf(expression) === identityOf(call.children[0]),
  );
  const { id, name, reads } = parts;
  return undecomposed(
    { id, name, reads, isArbitrary: functions.followsOrder(call) && !ordersByItself },
    sql,
  );
}
