import type { Expressions } from '../expressions.js';
import type { Shape } from './shape.js';

type Measure = (e: Expressions) => string;

/** Each way to spell a `group by`, around one kind of measure. */
function grouped(measure: Measure): Shape[] {
  const having = (e: Expressions) => e.maybe(`having ${e.total()} ${e.oneOf('> 1', '<= 2')}`);
  const rest = (e: Expressions, from: string, s = 's') =>
    `${measure(e)} as b, ${s}, ${e.doubleTotal()} as x from ${from}${e.where()}`;
  return [
    (e, input) => `select a, ${rest(e, input())} group by a, s${having(e)}`,
    (e, input) => `select a, ${rest(e, input(), "'p' as s")} group by a${having(e)}`,
    (e, input) => `select ${e.integer()} as a, ${rest(e, input())} group by 1, 3${having(e)}`,
    (e, input) => `select ${e.integer()} as a, ${rest(e, input())} group by all`,
    (e, input) => `select ${e.total()} as a, ${rest(e, input(), "'q' as s")} group by ${e.keys()}`,
    // The column wins over the alias, so that two groups may give equal rows.
    (e, input) => `select a % 2 as a, ${rest(e, input())} group by a, s`,
    (e, input) => `select t.a + count(*) as a, ${rest(e, `${input()} t`)} group by a, t.s`,
    (e, input) =>
      `select k as a, m as b, s, x from (select ${e.integer()} as k, ${measure(e)} as n, n + 1 as m, ` +
      `s, ${e.doubleTotal()} as x from ${input()} group by k, s having n > 0)`,
  ];
}

function ungrouped(measure: Measure, double: Measure = (e) => e.doubleTotal()): Shape[] {
  return [
    (e, input) =>
      `select ${e.total()} as a, ${measure(e)} as b, 'p' as s, ${double(e)} as x ` +
      `from ${input()}${e.where()}${e.maybe('having count(*) > 2', 0.2)}`,
  ];
}

const total: Measure = (e) => e.oneOf(e.total(), `coalesce(${e.total()}, 0) - ${e.total()}`);

export const GROUPED_TOTALS = grouped(total);
export const GROUPED_EXTREMES = grouped((e) => e.extreme());
export const GROUPED_HOLISTIC = grouped((e) => e.holistic());
export const GROUPED_UNUSUAL: readonly Shape[] = [
  ...grouped((e) => e.unusual()),
  (_, input) =>
    `select a, count(*) as b, string_agg(s, '' order by s) as s, max(x) as x from ${input()} group by a`,
];
/** Floats are left to the extremes: like those, their sums are computed again after a delete. */
export const UNGROUPED_TOTALS = ungrouped(total, () => 'sum(x::decimal(18, 6))::double');
export const UNGROUPED_EXTREMES = ungrouped((e) => e.extreme());
export const UNGROUPED_OTHERS = ungrouped((e) => e.oneOf(e.holistic(), e.unusual()));
