import type { Random } from '../../../ingest/simulator/random.js';

/**
 * Every relation has the same columns, so that any query can read any other: the integers `a` and
 * `b`, the text `s` and the double `x`. `x` only holds binary fractions, whose sums are exact in
 * any order.
 */
export const COLUMNS = ['a', 'b', 's', 'x'] as const;

/** Random pieces of SQL over those columns. `t` is a qualifier, such as `l.`. */
export class Expressions {
  constructor(readonly random: Random) {}

  oneOf(...choices: string[]): string {
    return this.random.pick(choices);
  }

  maybe(clause: string, probability = 0.35): string {
    return this.random.chance(probability) ? ` ${clause}` : '';
  }

  integer(t = ''): string {
    return this.oneOf(
      `${t}a`,
      `${t}b`,
      `${t}a + ${t}b`,
      `${t}b % 2`,
      `-${t}a`,
      `coalesce(${t}a, 0)`,
      `nullif(${t}b, 1)`,
      `length(${t}s)`,
      `case when ${this.predicate(t)} then ${t}a else ${t}b end`,
    );
  }

  text(t = ''): string {
    return this.oneOf(
      `${t}s`,
      `lower(${t}s)`,
      `coalesce(${t}s, 'it''s')`,
      `${t}s || 'p'`,
      `${t}a::varchar`,
    );
  }

  double(t = ''): string {
    return this.oneOf(`${t}x`, `${t}x + ${t}a`, `${t}x / 2`, `${t}b * 1.5e0`, `abs(${t}x)`);
  }

  predicate(t = ''): string {
    return this.oneOf(
      `${t}a > 0`,
      `${t}b <> 1`,
      `${t}a <= ${t}b`,
      `${t}a is not null`,
      `${t}s is distinct from 'p'`,
      `${t}b in (0, 2, null)`,
      `${t}x between 0 and 2`,
      `(${t}s like 'p%' or ${t}b is null)`,
    );
  }

  where(t = ''): string {
    return this.maybe(`where ${this.predicate(t)}`);
  }

  projection(t = ''): string {
    return `${this.integer(t)} as a, ${this.integer(t)} as b, ${this.text(t)} as s, ${this.double(t)} as x`;
  }

  /** What to group or partition by. */
  keys(t = ''): string {
    return this.oneOf(`${t}a`, `${t}s`, `${t}a, ${t}s`, `${t}b % 2`, `lower(${t}s), ${t}b`);
  }

  /** Only equal rows tie in it, so that a query has one right answer. */
  totalOrder(t = ''): string {
    const first = this.random.below(COLUMNS.length);
    return [...COLUMNS.slice(first), ...COLUMNS.slice(0, first)]
      .map((column) => t + column + this.oneOf('', '', ' desc', ' nulls first'))
      .join(', ');
  }

  /** An integer that can be kept by adding and subtracting. */
  total(): string {
    const call = this.oneOf('count(*)', 'count(s)', 'sum(b)', `sum(${this.integer()})`);
    return call + this.#filter();
  }

  /** The same for a double. */
  doubleTotal(): string {
    return this.oneOf(
      `sum(x)${this.#filter()}`,
      `sum(b::decimal(18, 2))::double`,
      rounded(`avg(${this.oneOf('b', 'x')})${this.#filter()}`),
    );
  }

  /** An integer that a delete can take away. */
  extreme(): string {
    return `${this.oneOf('min', 'max')}(${this.integer()})${this.#filter()}`;
  }

  /** An integer that needs all of its group's rows. */
  holistic(): string {
    return this.oneOf(
      `count(distinct ${this.oneOf('b', 's', '(b, s)')})${this.#filter()}`,
      'sum(distinct b)',
      'quantile_disc(b, 0.5)',
      'list(b order by x, b)[1]',
      '(2 * median(b))::bigint',
    );
  }

  /** An integer that an engine may keep either way. */
  unusual(): string {
    return this.oneOf(
      `${this.oneOf('arg_max', 'arg_min')}(b, x + b / 1000000)`,
      'max_by(b, (s, b))',
      'first(b order by x desc, b)',
      `${this.oneOf('bool_or', 'bool_and')}(${this.predicate()})::integer`,
      `count_if(${this.predicate()})`,
      `${this.oneOf('bit_or', 'bit_xor')}(b)`,
      `(16 * ${rounded(`${this.oneOf('variance', 'var_pop', 'stddev')}(x)`)})::bigint`,
    );
  }

  /** A window function that gives an integer. `partition` is a clause, or empty. */
  window(partition: string): string {
    const ordered = `${partition} order by ${this.totalOrder('t.')}`.trim();
    return this.oneOf(
      `row_number() over (${ordered})`,
      `${this.oneOf('rank', 'dense_rank')}() over (${`${partition} order by t.b`.trim()})`,
      `${this.oneOf('lag', 'lead', 'first_value', 'sum')}(t.b) over (${ordered})`,
      `sum(t.b) over (${ordered} rows between 1 preceding and current row)`,
      `${this.oneOf('count(*)', 'max(t.b)', 'count(distinct t.s)')} over (${partition})`,
    );
  }

  /** A condition on `l` and `r` that has an equality. */
  match(): string {
    return this.oneOf(
      'l.a = r.a',
      'l.a = r.b',
      'r.s = l.s',
      'l.a = r.a and l.s = r.s',
      'l.a is not distinct from r.a',
      'l.a + 1 = r.b',
      'l.a = r.a and l.b < r.b',
      `l.b = r.b and ${this.predicate(this.oneOf('l.', 'r.'))}`,
    );
  }

  /** A select list over `l` and `r`. */
  pair(): string {
    return this.oneOf(
      'l.a, r.b, l.s, r.x',
      'r.a, l.b, r.s, l.x',
      'coalesce(l.a, r.a) as a, l.b + r.b as b, r.s, l.x',
      'l.*',
      'r.* replace (l.b as b)',
    );
  }

  #filter(): string {
    return this.maybe(`filter (where ${this.predicate()})`, 0.25);
  }
}

/** To a sixteenth. The offset keeps a value that is off in its last bit away from a tie. */
function rounded(value: string): string {
  return `round(${value} * 16 + 0.0123457) / 16`;
}
