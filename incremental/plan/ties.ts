import type { Id } from './operations.js';
import type { Plan, Step } from './plan.js';

/**
 * SQL that gives a row if, on the present data, the SELECT has more than one right answer. Then
 * a table may differ from one run of the SELECT and still be right. `rowsOf` has each step's rows.
 */
export function tieProbes({ steps }: Plan, rowsOf: readonly string[]): string[] {
  return steps.flatMap((step, place) =>
    probesOf(step, rowsOf[step.inputs[0]?.step ?? -1] ?? '', rowsOf[place] ?? ''),
  );
}

/** Whether ties can change which rows the result has, but not how many. */
export function tiesKeepRowCount({ steps }: Plan): boolean {
  const first = steps.findIndex((step) => probesOf(step, '', '').length > 0);
  const later = steps.slice(first + 1);
  return (
    steps[first]?.kind !== 'opaque' &&
    later.every(
      (step) =>
        step.kind === 'store' ||
        (step.kind === 'project' && !step.computed.some(({ expands }) => expands)),
    )
  );
}

function probesOf(step: Step, input: string, output: string): string[] {
  const taken = step.inputs[0]?.columns ?? [];
  const differing = (by: readonly Id[], where = 'true'): string =>
    `select ${[...new Set(by), 'count(*)'].join(', ')} from (select distinct ${[...taken, '_sign'].join(', ')} from ${input} where ${where}) group by all having count(*) > 1`;

  if (step.kind === 'top' && step.rank.name === 'row_number') {
    const by = [...step.keys, ...step.order.map(({ id }) => id)];
    const isNotExempt =
      step.exemptions.map(({ sql }) => `(${sql}) is not true`).join(' and ') || 'true';
    const same =
      by.map((id) => `_ties.${id} is not distinct from _kept.${id}`).join(' and ') || 'true';
    return [
      `from (${differing(by, isNotExempt)}) as _ties semi join ${output} as _kept on ${same}`,
    ];
  }
  if (step.kind === 'window') {
    return step.calls
      .filter(({ breaksTies }) => breaksTies)
      .map(({ order }) => differing([...step.keys, ...order.map(({ id }) => id)]));
  }
  const isArbitrary =
    step.kind === 'aggregate'
      ? step.calls.some((call) => call.isArbitrary)
      : step.kind === 'opaque' && step.isArbitrary;
  if (!isArbitrary) return [];
  return [step.kind === 'aggregate' ? differing(step.keys) : 'select 1'];
}
