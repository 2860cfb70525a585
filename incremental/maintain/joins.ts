import { messageOf } from '../../common/errors.js';
import type { Join, SubqueryColumn } from '../plan/operations.js';
import type { Step } from '../plan/plan.js';
import { type Changes, type Flow, NeedsRebuild, allOf, list, shifted, unionAll } from './flow.js';
import type { Work } from './work.js';

type JoinStep = Step<Join | SubqueryColumn>;

export async function joined(work: Work, step: JoinStep, left: Flow, right: Flow): Promise<Flow> {
  const [leftColumns = [], rightColumns = []] = step.inputs.map(({ columns }) => columns);
  const l = { rows: left.rows, changes: await work.settle(left.changes, leftColumns) };
  const r = { rows: right.rows, changes: await work.settle(right.changes, rightColumns) };
  const rows = combine(step, l.rows, r.rows);

  if (r.changes === undefined)
    return {
      rows,
      changes: l.changes && { ...l.changes, sql: combine(step, l.changes.sql, r.rows) },
    };
  if (step.kind === 'inner join' && l.changes === undefined) {
    return { rows, changes: { ...r.changes, sql: combine(step, l.rows, r.changes.sql) } };
  }
  try {
    const terms =
      step.kind === 'inner join'
        ? innerTerms(step, l, r.rows, r.changes)
        : await oneSidedTerms(work, step, l, r.rows, r.changes);
    return {
      rows,
      changes: await work.settle({ sql: unionAll(terms), hasDeletes: true }, step.columns),
    };
  } catch (error) {
    // The terms pair old rows with new ones, and such a pair can fail where no real one does.
    throw new NeedsRebuild(`joining its changes failed: ${messageOf(error)}`, { cause: error });
  }
}

/** `sign` is -1 to subtract the result. */
function combine(step: JoinStep, left: string, right: string, sign = 1): string {
  const on = conditionOf(step);
  if (step.kind === 'subquery') {
    const select = `(select ${step.value?.sql ?? 1} from ${right} as _right where ${on})`;
    const value = step.any
      ? `(${step.any.operand.sql}) ${step.any.comparison} any ${select}`
      : step.value
        ? select
        : `exists ${select}`;
    const columns = step.columns.map((id) => (id === step.id ? `${value} as ${id}` : id));
    return `(select ${list(columns, `${sign} * _left._sign as _sign`)} from ${left} as _left)`;
  }
  const signs = `${sign} * _left._sign${step.kind === 'inner join' ? ' * _right._sign' : ''} as _sign`;
  return `(select ${list(step.columns, signs)} from ${left} as _left ${step.kind} ${right} as _right on ${on})`;
}

function conditionOf({ conditions }: JoinStep): string {
  return allOf(conditions.map(({ sql }) => sql));
}

/** Each side's changes against the other side as it is now, less the pairs counted twice. */
function innerTerms(
  step: JoinStep,
  left: Flow,
  rightRows: string,
  rightChanges: Changes,
): string[] {
  const terms = [combine(step, left.rows, rightChanges.sql)];
  if (left.changes === undefined) return terms;
  return [
    ...terms,
    combine(step, left.changes.sql, rightRows),
    combine(step, left.changes.sql, rightChanges.sql, -1),
  ];
}

/**
 * A left join or a subquery gives each left row a result of its own. So changed left rows meet
 * the right side as it was, and left rows that a changed right row touches are computed both ways.
 */
async function oneSidedTerms(
  work: Work,
  step: JoinStep,
  left: Flow,
  rightRows: string,
  rightChanges: Changes,
): Promise<string[]> {
  const touched = await work.keep(
    `from ${left.rows} as _left where ${isTouched(step, rightChanges.sql)}`,
  );
  const probes = unionAll([touched.sql, ...(left.changes ? [left.changes.sql] : [])]);
  const now = await work.keep(
    `from ${rightRows} as _right where exists (from ${probes} as _left where ${conditionOf(step)})`,
  );
  const before = await work.keep(
    `from ${shifted(now.sql, rightChanges, step.inputs[1]?.columns ?? [], 'undo')}`,
  );
  return [
    combine(step, touched.sql, now.sql),
    combine(step, touched.sql, before.sql, -1),
    ...(left.changes ? [combine(step, left.changes.sql, before.sql)] : []),
  ];
}

function isTouched(step: JoinStep, rightChanges: string): string {
  const where = (more: string): string =>
    `exists (from ${rightChanges} as _right where ${conditionOf(step)} and ${more})`;
  if (step.kind !== 'subquery' || step.any === undefined) return where('true');
  // A NULL on either side makes `in` unknown, whatever the other side holds.
  const [operand, value] = [`(${step.any.operand.sql})`, `(${step.value?.sql})`];
  return `${where(`${operand} ${step.any.comparison} ${value}`)} or ${where(`${value} is null`)} or (${operand} is null and ${where('true')})`;
}
