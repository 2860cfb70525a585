import { type Id, type Operator, isStored } from './operations.js';
import { inputsFirst } from './prune.js';

/**
 * Some stages must look at old rows again. Where that would mean computing them anew from a
 * source, such as by parsing all its JSON, the rows are stored on their way in.
 */
export function withStores(root: Operator): Operator {
  const rebuilt = new Map<Operator, Operator>();
  for (const operator of inputsFirst(root)) {
    const inputs = operator.inputs.map((input) => rebuilt.get(input) ?? input);
    rebuilt.set(operator, withStoredInputs({ ...operator, inputs }));
  }
  return rebuilt.get(root) ?? root;
}

function withStoredInputs(operator: Operator): Operator {
  const storing = (should: (input: Operator) => boolean, keys?: readonly Id[]): Operator => ({
    ...operator,
    inputs: operator.inputs.map((input) =>
      should(input) ? { kind: 'store', keys, inputs: [input], columns: input.columns } : input,
    ),
  });
  switch (operator.kind) {
    case 'inner join':
    case 'left join':
    case 'subquery':
      return storing(isCostly);
    case 'top':
      return { ...operator, keepsRest: operator.inputs.some(isCostly) };
    case 'aggregate': {
      const { keys, calls } = operator;
      if (keys.length === 0)
        return calls.some(({ absorbs }) => absorbs === 'inserts') ? storing(isCostly) : operator;
      if (calls.some(({ absorbs }) => absorbs === 'nothing')) return storing(() => true, keys);
      return calls.some(({ absorbs }) => absorbs === 'inserts')
        ? storing(isCostly, keys)
        : operator;
    }
    default:
      return operator;
  }
}

function isCostly(operator: Operator): boolean {
  const overGrowingTable = (from: Operator): boolean =>
    from.kind === 'scan'
      ? from.input.kind === 'growing'
      : !isStored(from) && from.inputs.some(overGrowingTable);
  return overGrowingTable(operator);
}
