import { type Aggregate, type Id, type Top, isStored } from './operations.js';
import type { Plan, Step } from './plan.js';
import { sourceBehind, sourceMetWhole } from './source-reads.js';

export interface StageExplanation {
  readonly stage: string;
  readonly strategy: 'linear' | 'aggregate' | 'keyed' | 'top-n' | 'whole';
  readonly reason: string;
  /** What to change to make it cheaper. */
  readonly advice?: string;
  /** Whether an ordinary refresh reads all of a source here. */
  readonly readsSourceWhole: boolean;
}

type Explanation = Omit<StageExplanation, 'readsSourceWhole'>;

const ROW_BY_ROW: Readonly<Record<string, string>> = {
  project: 'compute',
  filter: 'filter',
  lateral: 'unnest',
  union: 'union all',
};

/** The plan in an analyst's terms, in the order in which changes pass through it. */
export function explainPlan(plan: Plan): StageExplanation[] {
  const stages: StageExplanation[] = [];
  let chain: string[] = [];
  const endChain = (): void => {
    const stage = [...new Set(chain)].join(', ');
    if (stage !== '')
      stages.push({
        stage,
        strategy: 'linear',
        reason: 'runs on the changed rows alone',
        readsSourceWhole: false,
      });
    chain = [];
  };

  for (const step of plan.steps) {
    if (step.kind === 'scan') {
      endChain();
      chain.push(`read ${step.input.name}`);
    }
    const isRenaming =
      step.kind === 'project' &&
      step.computed.every(({ sql, reads }) => reads.length === 0 || sql === reads[0]);
    const verb =
      step.kind === 'project' && step.computed.some(({ expands }) => expands)
        ? 'unnest'
        : ROW_BY_ROW[step.kind];
    if (verb === 'unnest' || (verb !== undefined && !isRenaming)) chain.push(verb);

    const explanation = explainStep(plan, step);
    if (explanation === undefined) continue;
    endChain();
    const source = explanation.strategy === 'whole' ? sourceBehind(plan, step) : undefined;
    const isJoin = !isStored(step) && explanation.strategy === 'whole';
    const how =
      source === undefined ? 'computed again from stored state' : `reads all of ${source}`;
    const reason =
      explanation.strategy === 'whole' && !isJoin
        ? `${explanation.reason}; ${how}`
        : explanation.reason;
    stages.push({ ...explanation, reason, readsSourceWhole: isJoin || source !== undefined });
  }
  endChain();
  return stages;
}

function explainStep(plan: Plan, step: Step): Explanation | undefined {
  const named = (ids: readonly Id[]): string =>
    ids.map((id) => plan.labels[id] ?? 'an expression').join(', ');
  switch (step.kind) {
    case 'inner join':
    case 'left join':
      return explainJoin(plan, step);
    case 'subquery':
      return {
        stage: step.value === undefined ? 'look for a match' : 'subquery',
        strategy: 'keyed',
        reason: 'runs for changed rows, and for the rows that a change on the other side matches',
      };
    case 'aggregate':
      return explainAggregate(step, named(step.keys));
    case 'top':
      return explainTop(step, named(step.keys));
    case 'window':
      if (step.keys.length === 0) return undefined;
      return {
        stage: `${step.calls.map(({ name }) => name).join(', ') || 'window'} over ${named(step.keys)}`,
        strategy: 'keyed',
        reason: 'each partition that changes is computed again',
        advice: 'Keep partitions small, such as by adding a day to `partition by`.',
      };
    case 'whole':
      return isConstant(plan, step)
        ? undefined
        : { stage: 'recompute', strategy: 'whole', reason: step.reason, advice: step.advice };
    default:
      return undefined;
  }
}

/** Such as a list of values, which is computed once. */
function isConstant(plan: Plan, step: Step | undefined): boolean {
  if (step === undefined || step.kind === 'scan' || (step.kind === 'whole' && step.isVolatile))
    return false;
  return step.inputs.every((input) => isConstant(plan, plan.steps[input.step]));
}

function explainJoin(plan: Plan, step: Step): Explanation {
  const canChange = step.inputs.map(
    (input) =>
      !isConstant(plan, plan.steps[input.step]) && !isOverSmallTables(plan, plan.steps[input.step]),
  );
  const source = sourceMetWhole(plan, step, canChange);
  if (source !== undefined) {
    return {
      stage: 'cross join',
      strategy: 'whole',
      reason: `every row of ${source} meets a value that changes, such as a subquery's`,
      advice: 'Aggregate first, and bring in that value afterwards.',
    };
  }
  return step.kind === 'inner join'
    ? {
        stage: 'join',
        strategy: 'linear',
        reason: "each side's changes are looked up among the other side's rows",
      }
    : {
        stage: 'outer join',
        strategy: 'keyed',
        reason: 'runs for changed rows, and for the rows that a change on the other side matches',
      };
}

/** Seeds and their like seldom change. */
function isOverSmallTables(plan: Plan, step: Step | undefined): boolean {
  if (step?.kind === 'scan') return step.input.kind === 'small';
  return (
    step !== undefined &&
    !(step.kind === 'whole' && step.isVolatile) &&
    step.inputs.every((input) => isOverSmallTables(plan, plan.steps[input.step]))
  );
}

function explainAggregate({ keys, calls }: Aggregate, by: string): Explanation {
  const namesOf = (absorbs: string): string =>
    [...new Set(calls.filter((call) => call.absorbs === absorbs).map(({ name }) => name))].join(
      ', ',
    );
  if (calls.length === 0 && keys.length > 0)
    return {
      stage: `distinct ${by}`,
      strategy: 'keyed',
      reason: 'counts how often each value occurs',
    };
  const stage = keys.length === 0 ? 'total over all rows' : `group by ${by}`;
  const [holistic, fragile] = [namesOf('nothing'), namesOf('inserts')];
  if (holistic === '') {
    const cost = keys.length === 0 ? 'over all rows' : 'for its group';
    const exception = fragile === '' ? '' : `; a delete computes ${fragile} again ${cost}`;
    return {
      stage,
      strategy: 'aggregate',
      reason: `merges the changes into stored totals${exception}`,
    };
  }
  return keys.length === 0
    ? {
        stage,
        strategy: 'whole',
        reason: `${holistic} needs every row`,
        advice: 'Group by a day or an hour, so that only the latest group changes.',
      }
    : {
        stage,
        strategy: 'keyed',
        reason: `${holistic} needs every row, so each group that changes is computed again`,
        advice: 'Keep groups small, such as by adding a day to `group by`.',
      };
}

function explainTop({ keys, limit }: Top, by: string): Explanation {
  const reason =
    'new rows compete with the stored leaders; the others are read only when a leader is deleted';
  return keys.length === 0
    ? { stage: `first ${limit}`, strategy: 'top-n', reason }
    : { stage: `first ${limit} per ${by}`, strategy: 'keyed', reason };
}
