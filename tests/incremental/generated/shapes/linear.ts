import type { Shape } from './shape.js';

export const LINEAR: readonly Shape[] = [
  (e, input) => `select * from ${input()}${e.where()}`,
  (e, input) => `select ${e.projection()} from ${input()}${e.where()}`,
  (e, input) => `select * replace (${e.integer()} as b) from ${input()}${e.where()}`,
  (e, input) => `select * exclude (x), ${e.double()} as x from ${input()}`,
  (e, input) => `select columns('^[abs]$'), ${e.double()} as x from ${input()} order by a`,
  (_, input) => `select q as a, p as b, s, x from ${input()} as t(p, q)`,
  (e, input) =>
    `select k as a, m as b, s, x from (select ${e.integer()} as k, k + b as m, s, x from ${input()} where k > 0)`,
  (_, input) => `select b as a, a as b, s, x from ${input()} where a > 0`,
  (_, input) => `select t.p.a, t.p.b, s, x from (select {a: b, b: a} as p, s, x from ${input()}) t`,
  (_, input) =>
    `select a, list_sum(list_transform([a, b], lambda v: v + b)) as b, s, x from ${input()}`,

  (e, input) =>
    `select a, unnest(${e.oneOf('[a, b]', '[b, b]', 'range((b % 3)::bigint)')}) as b, s, x from ${input()}`,
  (_, input) => `select t.a, u.v as b, t.s, t.x from ${input()} t, unnest([t.a, t.b]) u(v)`,

  (e, input) =>
    `select * from ${input()}${e.where()} union all select ${e.projection()} from ${input()}`,
  (_, input) => `select * from ${input()} union all by name select s, b as a from ${input()}`,
  (_, input) => `select * from ${input()} union all select 1, null, 'p', 0.5`,

  (e, input) =>
    `select ${e.pair()} from ${input()} l join ${input()} r on ${e.match()}${e.where('l.')}`,
  (e, input) => `select ${e.pair()} from ${input()} l, ${input()} r where ${e.match()}`,
  (e, input) => `select ${e.pair()} from ${input()} l join ${input()} r on l.a < r.b`,
  (_, input) => `select a, l.b, r.s, l.x from ${input()} l join ${input()} r using (a)`,
  (_, input) =>
    `select * from (select a, b from ${input()}) natural join (select a, s, x from ${input()})`,
  (e, input) =>
    `select l.a, r.b, m.s, m.x from ${input()} l join ${input()} r on ${e.match()} join ${input()} m on m.a = r.b`,
  (_, input) =>
    `select a, b, v.s, x from ${input()} t join (values (0, 'p'), (1, 'q'), (1, 'q')) v(k, s) on k = a`,
];

/** A change on one side meets every row of the other, which counts as reading that side whole. */
export const CROSS_JOINS: readonly Shape[] = [
  (e, input) => `select ${e.pair()} from ${input()} l cross join ${input()} r where r.a = 1`,
];
