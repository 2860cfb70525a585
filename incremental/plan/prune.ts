import { type Id, type Operation, type Operator, isStored } from './operations.js';
import type { Step } from './plan.js';

/** Lists the graph's steps in order, each cut down to the columns that are really read. */
export function pruneToSteps(root: Operator, wanted: readonly Id[]): Step[] {
  const ordered = inputsFirst(root);
  const needs = new Map(
    ordered.map((operator) => [operator, new Set(operator === root ? wanted : [])]),
  );
  const pruned = new Map<Operator, { operation: Operation; takes: Id[][] }>();
  for (const operator of ordered.toReversed()) {
    const needed = needs.get(operator) ?? new Set<Id>();
    const operation = withoutUnread(operator, needed);
    const used = new Set([...needed, ...readsOf(operation)]);
    const takes = operator.inputs.map((input) => {
      // A union matches its branches' columns by place, so all must give them in one order.
      const offered = operator.kind === 'union' ? operator.columns : input.columns;
      const taken = offered.filter((id) => used.has(id));
      for (const id of taken) needs.get(input)?.add(id);
      return taken;
    });
    pruned.set(operator, { operation, takes });
  }

  const steps: Step[] = [];
  const places = new Map<Operator, number>();
  for (const [operator, { operation, takes }] of [...pruned].reverse()) {
    const inputs = operator.inputs.map((input, i) => ({
      step: places.get(input) ?? -1,
      columns: takes[i] ?? [],
    }));
    const columns = operator.columns.filter((id) => needs.get(operator)?.has(id));
    const addsNothing = operation.kind === 'project' && operation.computed.length === 0;
    places.set(
      operator,
      addsNothing ? (inputs[0]?.step ?? -1) : steps.push({ ...operation, inputs, columns }) - 1,
    );
  }

  return withStoredResult(steps, [...new Set(wanted)]);
}

/** The last step's table holds the result. Expressions over groups can share the groups' table. */
function withStoredResult(steps: Step[], columns: readonly Id[]): Step[] {
  const last = steps.at(-1);
  if (last === undefined || isStored(last)) return steps;
  const place = steps.findLastIndex(
    (step) => step.kind !== 'project' || step.computed.some(({ expands }) => expands),
  );
  const beneath = steps[place];
  if (beneath?.kind !== 'aggregate')
    return [...steps, { kind: 'store', inputs: [{ step: steps.length - 1, columns }], columns }];
  const finishing = steps
    .slice(place + 1)
    .flatMap((step) => (step.kind === 'project' ? [step.computed] : []));
  return [...steps.slice(0, place), { ...beneath, finishing, columns }];
}

export function inputsFirst(root: Operator): Operator[] {
  const seen = new Set<Operator>();
  const visit = (operator: Operator): void => {
    if (seen.has(operator)) return;
    operator.inputs.forEach(visit);
    seen.add(operator);
  };
  visit(root);
  return [...seen];
}

function withoutUnread(operation: Operation, needed: ReadonlySet<Id>): Operation {
  if (operation.kind === 'project') {
    return {
      ...operation,
      computed: operation.computed.filter(({ id, expands }) => expands || needed.has(id)),
    };
  }
  if (operation.kind === 'aggregate') {
    return { ...operation, calls: operation.calls.filter(({ id }) => needed.has(id)) };
  }
  if (operation.kind === 'window') {
    return { ...operation, calls: operation.calls.filter(({ id }) => needed.has(id)) };
  }
  return operation;
}

function readsOf(operation: Operation): readonly Id[] {
  const of = (...fragments: ({ readonly reads: readonly Id[] } | undefined)[]): Id[] =>
    fragments.flatMap((fragment) => fragment?.reads ?? []);
  switch (operation.kind) {
    case 'project':
      return of(...operation.computed);
    case 'filter':
    case 'inner join':
    case 'left join':
      return of(...operation.conditions);
    case 'lateral':
      return operation.join.reads;
    case 'subquery':
      return of(...operation.conditions, operation.value, operation.any?.operand);
    case 'store':
      return operation.keys ?? [];
    case 'aggregate':
    case 'window':
      return [...operation.keys, ...of(...operation.calls)];
    case 'top':
      return [
        ...operation.keys,
        ...operation.order.map(({ id }) => id),
        ...of(...operation.exemptions),
      ];
    case 'opaque':
      return operation.views.flatMap(({ columns, order }) =>
        [...columns, ...order].map(({ id }) => id),
      );
    case 'scan':
    case 'unit':
    case 'union':
    case 'whole':
      return [];
  }
}
