import type { Expressions } from '../expressions.js';
import type { Shape } from './shape.js';

const outer = (e: Expressions) => `${e.oneOf('left', 'left', 'right', 'full')} join`;

export const DISTINCT: readonly Shape[] = [
  (e, input) => `select distinct * from ${input()}${e.where()}`,
  (e, input) => `select distinct ${e.integer()} as a, 1 as b, s, 0.5e0 as x from ${input()}`,
  (_, input) => `select distinct count(*) as a, 0 as b, s, 1e0 as x from ${input()} group by a, s`,
];

export const PARTITIONED: readonly Shape[] = [
  (e, input) =>
    `select a, ${e.window(`partition by ${e.keys('t.')}`)} as b, s, x from ${input()} t${e.where()}`,
  (e, input) =>
    `select * from ${input()} t${e.where()} qualify ${e.window(`partition by ${e.keys()}`)} <= ${e.oneOf('1', '2')}`,
  (e, input) =>
    `select * from ${input()} t qualify a is null or row_number() over (partition by a, s order by ${e.totalOrder()}) = 1`,
  (e, input) =>
    `select * exclude (n) from (select *, row_number() over (partition by ${e.keys()} order by ${e.totalOrder()}) as n from ${input()}) where n = 1`,
  (e, input) =>
    `select count(*) over w as a, sum(t.b) over w as b, s, x from ${input()} t window w as (partition by ${e.keys('t.')})`,
  (_, input) =>
    `select count(*) over (partition by t.a, t.s) as a, max(t.b) over (partition by t.s) as b, s, x from ${input()} t`,
  (e, input) => `select distinct on (${e.keys()}) * from ${input()} order by ${e.totalOrder()}`,
];

export const WINDOWS_OVER_GROUPS: readonly Shape[] = [
  (_, input) =>
    `select a, sum(count(*)) over (partition by a) as b, s, sum(x) as x from ${input()} group by a, s`,
  (_, input) =>
    `select a, count(*) as b, s, sum(x) as x from ${input()} group by a, s qualify rank() over (partition by s order by count(*) desc) = 1`,
];

export const OUTER_JOINS: readonly Shape[] = [
  (e, input) =>
    `select ${e.pair()} from ${input()} l ${outer(e)} ${input()} r on ${e.match()}${e.where(e.oneOf('l.', 'r.'))}`,
  (e, input) => `select a, l.b, r.s, r.x from ${input()} l ${outer(e)} ${input()} r using (a)`,
  (e, input) =>
    `select * from (select a, b from ${input()}) natural ${outer(e)} (select a, s, x from ${input()})`,
  (e, input) =>
    `select l.* from ${input()} l left join ${input()} r on ${e.match()} where r.a is null`,
  (e, input) =>
    `select l.a, r.b, m.s, m.x from ${input()} l ${outer(e)} ${input()} r on l.a = r.a ` +
    `${e.oneOf('join', outer(e))} ${input()} m on m.b = ${e.oneOf('l.b', 'r.b')}`,
];

export const SET_OPERATIONS: readonly Shape[] = [
  (e, input) => `select * from ${input()} union select ${e.projection()} from ${input()}`,
  (e, input) =>
    `select a, 0 as b, s, 1e0 as x from ${input()} ${e.oneOf('intersect', 'except')}${e.maybe('all', 0.5)} ` +
    `select ${e.oneOf('a', 'b')}, 0, s, 1e0 from ${input()}${e.where()}`,
];

/** Each row depends only on the other side's rows with an equal key. */
export const LOOKUPS: readonly Shape[] = [
  (e, input) =>
    `select * from ${input()} l ${e.oneOf('semi', 'anti')} join ${input()} r on ${e.match()}`,
  (e, input) => `select * from ${input()} where a in (select b from ${input()}${e.where()})`,
  (e, input) =>
    `select * from ${input()} l where${e.maybe('not', 0.5)} exists (select 1 from ${input()} r where ${e.match()})`,
];
