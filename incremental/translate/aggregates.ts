import type { AggregateCall, Id, Operator } from '../plan/operations.js';
import { type CallParts, decompose, undecomposed } from '../plan/partials.js';
import { columnRef } from '../syntax/nodes.js';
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
import { isOrderSensitive } from './functions.js';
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
  const operands = [...keys, ...calls.flatMap(childrenOf).filter(varies)];
  const ids = await pipeline.compute(operands);
  const asColumn = new Map(
    operands.map((operand, i) => [identityOf(operand), columnRef(ids[i] ?? '')]),
  );
  const overColumns = calls.map(
    (call) =>
      mapChildren(call, (child) =>
        varies(child)
          ? { ...(asColumn.get(identityOf(child)) ?? child), alias: child.alias }
          : child,
      ) as Call,
  );

  const candidates = await describeCalls(translation, overColumns, calls);
  const input = pipeline.operator;
  const branches = sets.map((set) =>
    groupBy(
      translation,
      input,
      set.map((i) => ids[i] ?? ''),
      candidates,
    ),
  );
  const callIds = candidates.map(({ parts }) => parts.id);
  pipeline.operator =
    branches.length === 1 && branches[0]
      ? branches[0]
      : union(translation, branches, [...new Set(ids.slice(0, keys.length)), ...callIds]);

  const grouped = new Map([
    ...keys.flatMap((key, i) => (varies(key) ? [[identityOf(key), ids[i] ?? ''] as const] : [])),
    ...calls.map((call, i) => [identityOf(call), callIds[i] ?? ''] as const),
  ]);
  return (expression) =>
    substitute(expression, (part) => {
      const id = grouped.get(identityOf(part));
      return id === undefined ? undefined : columnRef(id);
    });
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
    call.order_bys.orders.length === 0 && decompose(parts) !== undefined;
  if (!candidates.every(isDecomposable)) return aggregate(input, keys, candidates.map(recomputed));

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

function recomputed({ call, parts, sql }: Candidate): AggregateCall {
  const ordersByItself = call.order_bys.orders.some(
    ({ expression }) => call.children[0] && identityOf(expression) === identityOf(call.children[0]),
  );
  const { id, name, reads } = parts;
  return undecomposed(
    { id, name, reads, isArbitrary: isOrderSensitive(name) && !ordersByItself },
    sql,
  );
}
