import type { Input } from '../catalog.js';
import { isStored } from './operations.js';
import type { Plan, Step } from './plan.js';

type Source = Pick<Input, 'name' | 'kind'>;

const OUTSIDE: Source = { name: 'what it selects from', kind: 'growing' };

/** The source that is read when a step reads all its input; undefined if that is all stored state. */
export function sourceBehind(plan: Plan, step: Step): string | undefined {
  return step.inputs.map((input) => sourceOf(plan, input.step)).find(Boolean)?.name;
}

/** In a join without a condition, one side's change meets every row of the other side. */
export function sourceMetWhole(
  plan: Plan,
  step: Step,
  hasChanged: readonly boolean[],
): string | undefined {
  if ((step.kind !== 'inner join' && step.kind !== 'left join') || step.conditions.length > 0)
    return undefined;
  const met = step.inputs
    .filter((_, side) => hasChanged[1 - side])
    .map((input) => sourceOf(plan, input.step));
  return met.find((source) => source !== undefined && source.kind !== 'small')?.name;
}

export function describeWholeRead(step: Step, source: string): string {
  if (step.kind === 'whole') return step.reason;
  if (step.kind === 'top') return `a leading row was deleted, so ${source} was ranked again`;
  return `an aggregate without groups had to read ${source} again`;
}

function sourceOf(plan: Plan, place: number): Source | undefined {
  const step = plan.steps[place];
  if (step === undefined || isStored(step)) return undefined;
  if (step.kind === 'scan') return step.input;
  if (step.kind === 'opaque' && step.readsOutside) return OUTSIDE;
  const sources = step.inputs.map((input) => sourceOf(plan, input.step));
  // A seed that is only looked up from stored state is not what the query is about.
  const isLookUp =
    'conditions' in step && sources.includes(undefined) && dependsOnInputs(plan, step);
  return sources.find((source) => source !== undefined && !(isLookUp && source.kind === 'small'));
}

function dependsOnInputs(plan: Plan, step: Step): boolean {
  const reachesScan = (place: number): boolean => {
    const inner = plan.steps[place];
    return (
      inner !== undefined &&
      (inner.kind === 'scan' || inner.inputs.some((input) => reachesScan(input.step)))
    );
  };
  return step.inputs.every((input) => reachesScan(input.step));
}
