-- SQL that is likely to fool the translator. Each query follows a line that says how it must
-- refresh: `incremental`; `top-n`, which reads its source only after it loses a leading row; or
-- `full`, where it falls back.

-- incremental: a column wins over an alias in where and group by
select a % 2 as a, count(*) as n from t where a > 0 group by a;
-- top-n: swapped aliases
select a as b, b as a, a + 1 as c from t order by a, id limit 4;
-- top-n: an alias inside an order expression
select -id as id, s from t order by id + 0 limit 3;
-- incremental: lateral aliases
select a + 1 as p, p * 2 as q, q - p as r from t where q > 2;
-- incremental: having names an alias that hides a column
select s, sum(b) as b from t group by s having b > 1 and sum(b) < 99;
-- incremental: having names a key that an alias hides
select a + 10 as a, count(*) as n from t group by a having a < 2;
-- incremental: qualify names an alias that hides a column
select id, row_number() over (partition by a order by id) as b from t qualify b = 1;
-- incremental: a window is ordered by a column that an alias hides
select -id as id, a from t qualify row_number() over (partition by a order by id) = 1;
-- incremental: named windows
select id, sum(b) over w as c, lag(s, 1, 'z') over w as d from t window w as (partition by a order by id);
-- incremental: window frames
select id, count(*) filter (where b > 0) over (partition by a order by b range between 1 preceding and current row exclude ties) as n, last_value(s ignore nulls) over (partition by a order by id) as v, count(distinct s) over (partition by a) as d from t;
-- incremental: star modifiers
select * exclude (l, st, m) replace (a + 1 as b) rename (s as "S s") from t;
-- top-n: a replaced column is read again
select * replace (-id as id) from t order by id limit 2;
-- incremental: repeated names
select a, a_1, "A_2" from (select a, b as a, id as "A" from t);
-- incremental: columns by pattern
select columns('^(a|b)$') from t;
-- incremental: columns inside aggregates
select s, max(columns(['a', 'b'])) from t group by s;
-- incremental: star with like
select * like 's%' from t;
-- incremental: a spread struct
select id, st.* from t;
-- incremental: using
select * from (select a, b from t) x join u using (a);
-- incremental: full join using, with both sides' keys
select a, t.a as ta, u.a as ua, v from t full join u using (a);
-- incremental: right join using keys of two types
select a, typeof(a) as type, id from t right join (select a::double as a from u) using (a);
-- incremental: chained using
select * from u full join (select a, b from t) x using (a) full join (select b as a, id from t) y using (a);
-- incremental: natural join
select * from u natural left join (select id, a from t);
-- incremental: semi and anti joins
select id from t semi join u using (a) anti join u as w on w.a = t.b;
-- incremental: a filter on the padded side
select id, v from t left join u on t.a = u.a and t.b > 0 where v is null or v <> 'one';
-- incremental: a constant on the padded side
select id, k from t left join (select a, 1 as k, coalesce(v, '') as v from u) w using (a);
-- full: asof join
select t.id, u.a from t asof join u on t.b >= u.a;
-- full: lateral subquery with a limit
select u.a, x.id from u, lateral (select id from t where t.a = u.a order by id limit 1) x;
-- incremental: nested columns as keys
select l, st, m, count(*) as n from t group by all;
-- incremental: fields, slices and maps
select st.p, t.st.q, st['p'] as r, l[1] as f, l[2:] as rest, l[:-1:2] as odd, m['k'] as k, {'x': a, 'y z': [b]} as made, struct_pack(a, s) as packed from t;
-- incremental: lambdas
select list_transform(l, a -> a + b) as p, list_filter(l, lambda x, i: x > i) as q, [b * 2 for b in l if b > a] as r, list_reduce(l || [0], (s, id) -> s + id) as total from t;
-- incremental: JSON arrows
select j -> 'k' as p, j ->> '$.k' as q, j -> 'n' -> 0 as r, j.k as dotted from (select json_object('k', s, 'n', l) as j from t);
-- incremental: chained calls
select s.upper().concat('!') as p, t.s.length() as q from t;
-- incremental: zipped unnests
select id, unnest(l) as p, unnest([a, b]) as q, generate_subscripts(l, 1) as i from t;
-- incremental: an unnest that nobody reads
select count(*) as n from (select unnest(l) from t);
-- incremental: lateral unnest
select id, e, i from t left join unnest(l) with ordinality as x(e, i) on true;
-- full: a struct unnested into columns
select id, unnest(st) from t;
-- incremental: number literals
select 1.5e0 / 7 as p, 1.5 * a as q, 1. as r, 0.10 as z, 1e308 as big, 5e-324 as tiny, -0e0 as nothing, (-2) ** a as power, - -a as twice, 0.1234567890123456789012345 * 1 as long from t;
-- incremental: big integers
select 9007199254740993 + a as p, -9223372036854775808 as q, 170141183460469231731687303715884105727 - b::hugeint * b as r, 18446744073709551615 as z from t;
-- incremental: other literals
select 'it''s 12345678901234567890' as p, e'a\nb\\' as q, '{"digits":"1"}' as r, '\x00\xFF'::blob as bytes, interval (a) day + interval '1.5' second as i, date '2020-02-29' + a as day, s like 'p!%' escape '!' as liked, s similar to 'p.*' as alike, not a in (1, null) is null as unknown, try(s::int) as tried, [a, b]::int[2] as pair, timestamp '2020-01-01' at time zone 'Asia/Tokyo' as zoned from t;
-- incremental: exact sums
select a, sum(b::hugeint * 9007199254740993) as p, sum(d) as q, round(avg(d), 9) as r, sum(b > 0) as hits, count_if(b > 0) as counted from t group by a;
-- incremental: enums keep their order
select a, min(s::enum('q', 'p', 'P', '7', '')) as least from t group by a;
-- full: a collation
select count(*) as n from t group by s collate nocase;
-- full: a collation on a column
select count(*) as n from t join collated on collated.word = t.s;
-- full: a collation in a view
select count(*) as n from uncased group by s;
-- incremental: a macro that hides an aggregate
select a, spread(b) as p, twice(sum(b)) as q from t group by all;
-- incremental: a macro named like an aggregate
select a, mean(b) as p from t group by a;
-- full: a macro that hides a clock
select id from t where is_past(date '2000-01-01' + a);
-- full: a macro that hides a table
select id, listed(a) as p from t;
-- full: a table macro
select * from rows_above(0);
-- full: clocks
select id from t where now() > timestamp '2000-01-01' and current_date > date '2000-01-01';
-- full: random
select a, count(*) as n from t where random() < 2 group by a;
-- incremental: a clock above an aggregate
select a, count(*) as n, current_date > date '2000-01-01' as is_past from t group by a;
-- incremental: rollup with grouping
select s, a, grouping(a, s) as level, count(*) as n, sum(a) as total from t group by rollup (a, s) having grouping(a) = 0 or n > 0;
-- incremental: cube of expressions
select a % 2 as p, upper(s) as q, grouping_id(a % 2) as level, count(distinct b) as n from t group by cube (1, 2);
-- incremental: grouping names an alias
select a + 1 as p, grouping(p) as level, count(*) as n from t group by rollup (p);
-- incremental: repeated and empty grouping sets
select a, a + 1 as p, count(*) as n from t where id > 8 group by grouping sets ((a), (a), (), (a, s));
-- incremental: group by all with only a constant
select 1 as one from t where id > 8 group by all;
-- incremental: group by all with a constant and an aggregate
select 'x' as tag, count(*) as n from t where id > 8 group by all;
-- incremental: group by a constant
select 'x' as tag, count(*) as n from t where id > 8 group by 1;
-- incremental: group by all with a subquery
select (select count(*) from u) as listed, count(*) as n from t where id > 8 group by all;
-- incremental: group by all with a correlated subquery
select (select count(*) from u where u.a = t.a) as listed, count(*) as n from t group by all;
-- incremental: distinct counts
select count(distinct (a, s)) as pairs, count(distinct a) filter (where b) as some_a, sum(distinct b) as total, count(*) as n from t;
-- full: distinct count of a constant
select count(distinct 1) as n from t where id > 8;
-- incremental: ordered and listed aggregates
select a, list(s order by id desc) as p, max(id, 2) as q, quantile_disc(b, [0.25, 0.5]) as r, histogram(b) as h, arg_max_null(s, id) as z, arg_min(s, id) as y, first(s order by id) as f from t group by a;
-- incremental: aggregates of NULL
select a, sum(null) as p, max(null) as q, count(null) as r from t group by a;
-- full: an aggregate that relies on a subquery's order
select a, list(id) as ids from (from t order by id desc) group by a;
-- full: a macro that relies on a subquery's order
select a, joined(id) as ids from (from t order by id desc) group by a;
-- incremental: limit and offset over groups
select a, count(*) as n from t group by a order by n desc, a nulls first limit 2 offset 1;
-- top-n: a limit over an ordered subquery
select id from (select * from t order by id) where a is not null limit 3;
-- incremental: limit 0
select id from t limit 0;
-- full: limit by percent
select id from t order by id limit 50%;
-- full: offset alone
select id from t order by id offset 2;
-- incremental: distinct on
select distinct on (a % 2, 2) id, s from t order by b desc nulls first, id;
-- incremental: a rank in a range
select id, r from (select id, dense_rank() over (partition by a order by b) as r from t) where r between 2 and 3;
-- incremental: a rank or an exemption
select id from t qualify a is null or row_number() over (partition by a order by id desc) = 1;
-- incremental: a ranked CTE read with and without its bound
with r as (select id, a, rank() over (partition by a order by id) as n from t) select x.id, y.n from r x join r y using (a) where x.n = 1;
-- incremental: union by name
select a, s from t union all by name select v as "S", 1.5 as z from u;
-- incremental: a union of three types
select a from t union all select 0.5e0 from u union all select v from u;
-- incremental: a union that starts with NULL
select null as p from u union all select null from u union select date '2020-01-01' + a from t;
-- incremental: except and intersect
(select a from t except all select a from u) intersect all select b from t;
-- incremental: a limit on a union
select a as p, id from t union select a, 0 from u order by p, 2 limit 3;
-- incremental: a CTE named like its table
with t as (select a + 1 as a from t), u(z) as (with t as (select a * 2 from t) from t) select z from u;
-- full: a recursive CTE
with recursive r(n) as (select a from t union select n + 1 from r where n < 4) select n from r;
-- incremental: pivot
pivot t on s in ('p', 'q' as other, null) using sum(b) as total, count(*) as n group by a;
-- incremental: pivot on two columns, grouped by the rest
from (select a, b, s, id from t) pivot (max(id) for a in (1, 2) s in ('p', 'P')) as x(k);
-- incremental: pivot without using
pivot (select a, s from t) on a in (0, 1.0, '2');
-- incremental: a wide pivot
pivot t on id in (1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18, 19, 20, 21, 22) using count(*) group by a;
-- incremental: unpivot
unpivot (select id, a, b from t) on A, b as other into name k value v;
-- incremental: unpivot with NULLs
from (select id, a, b from t) unpivot include nulls (v for k in (a, B));
-- incremental: not in with NULLs
select id, b not in (select a from u) as p, a > all (select a from u where a < 2) as q from t;
-- incremental: correlated subqueries
select id, (select count(*) + 1 from u where u.a = t.a) as n, b in (select a from u where v > s) as p from t;
-- full: a correlated subquery names an outer column called user
select id from (select id, v as "user" from t join u using (a)) where exists (select 1 from u where v = "user" and a = 1);
-- full: a correlated subquery names an outer column called current_date
select id from (select id, date '2020-01-01' + a as "current_date" from t) where exists (select 1 from u where date '2020-01-01' + u.a = "current_date");
-- full: a correlated subquery whose alias hides an outer column
select id from t where exists (select u.a + 1 as b from u where b = t.a);
-- incremental: a correlated subquery over groups
select a, count(*) as n, (select max(v) from u where u.a = t.a) as v from t group by a;
-- full: a subquery that aggregates the outer rows
select a, (select sum(t.b) from u where u.a = 1) as p from t group by a;
-- full: a correlated subquery with a limit
select id, (select v from u where u.a <= t.a order by a desc limit 1) as v from t;
-- incremental: a cast that a filter guards
select s::int as n, 6 // a as q from t where s similar to '[0-9]+';
-- incremental: a cast that a join guards
select s::int as n from t join (select '7' as k) on s = k;
-- incremental: a cast that an outer filter guards
select n from (select s, s::int as n from t) where s = '7';
-- incremental: a cast that having guards
select s::int as n, count(*) as c from t group by s having s = '7';
-- incremental: a cast that a filter above the groups guards
select s, n from (select s, sum(s::int) as n from t group by s) where s = '7';
-- incremental: a cast that only new rows would fail, which a filter above the groups guards
select a, n from (select a, sum(if(id = 9, 'x', '1')::int) as n from t group by a) where a = 1;
-- incremental: a cast that only new rows would fail, which a filter above a window guards
select id, n from (select id, a, max(if(id = 9, 'x', '1')::int) over (partition by a) as n from t) where a = 1;
-- incremental: a cast that only new rows would fail, in a column that nobody reads
select id from (select id, max(if(id = 9, 'x', '1')::int) over (partition by a) as n from t);
-- incremental: NaN, infinity and negative zero as keys
select x + 0 as x, count(*) as n from t group by x;
-- incremental: NaN and infinity leave a sum
select a, sum(x) as total, avg(x) as mean, max(x) as most from t group by a;
-- incremental: a huge float leaves a sum
select sum(if(id = 2, 1e30, 0.25e0)) as total from t group by id < 99;
-- incremental: a view made by hand
select p, count(*) as n from by_hand group by p;
-- full: a view made by hand, with a float
select * from by_hand_float;
-- incremental: odd names
select "sel""ect", "a.b", _c0, _sign, _hash, rowid, "é ü" from (select a as "sel""ect", b as "a.b", id as _c0, -1 as _sign, s as _hash, d as rowid, x as "É ü", 1 as "é ü" from t) as "from";
-- incremental: qualified names
select main.t.a, memory.main.t.st.p, T.B from memory.main.t;
-- full: a whole row as a struct
select u as whole from u;
-- full: positional references
select #2 as p from t;
-- incremental: a list of values
select id, word from t join (values (1, 'one'), (2.5e0, 'more')) as w(a, word) using (a);
-- incremental: rows compared as pairs
select id from t where (a, b) in ((1, 1), (2, 0)) or (a, b) > (1, 1);
-- incremental: a pair as a key
select a, arg_max(s, (b, id)) as p from t where b is not null group by a;
-- full: a correlated subquery names an outer key and a column called user
select id from (select id, a, v as "user" from t join u using (a)) o where exists (select 1 from u where v = "user" and u.a = o.a);
-- incremental: an alias called user in where
select s as "user", id from t where "user" = 'p';
-- incremental: an alias called user in the select list
select s as "user", upper("user") as p from t;
-- incremental: an alias called user in group by and having
select lower(s) as "user", count(*) as n from t group by "user" having "user" = 'p';
-- full: an alias called user in qualify and order by
select s as "user", id from t qualify row_number() over (partition by "user" order by id) = 1 order by "user" || '';
-- full: a column called user in a lateral unnest
select id, e from (select id, s as "user" from t), unnest(["user"]) as x(e);
-- incremental: pairs as partitions and orders
select id from t qualify row_number() over (partition by (a, s) order by (b, id)) = 1;
-- incremental: a pair as a group
select count(*) as n from t group by (a, s);
-- incremental: columns with new names
select columns('^(a|b)$') * 2 as "twice_\1", coalesce(columns(c -> c = 's'), '') from t where twice_a > 0;
-- full: columns in where
select id from t where columns('^(a|b)$') > 0;
-- incremental: a literal that is passed through a subquery
select id, n + b::tinyint as p, day || '' as q from (select *, 1 as n, '2020-01-01' as day, null as nothing from t) where nothing is null;
-- incremental: a constant key that an aggregate also reads
select 2 as k, sum(2) as p, count(*) + 2 as q from t group by k, a;
-- incremental: an unnest beneath distinct and a window
select distinct unnest(l) as e, count(*) over (partition by a) as n from t;
-- incremental: an unnest of an aggregate
select a, unnest(list(b order by id)) as b from t group by a;
-- incremental: an unnest that an alias repeats
select unnest(l) as e, unnest(l) + 1 as f from t order by e;
-- incremental: an empty aggregate that a filter reads
select * from (select count(*) as n, 1 as one from t where id > 8) where one = 1 and n < 2;
-- incremental: a filter on a rolled-up key
select * from (select a, count(*) as n from t group by rollup (a)) where a is null;
-- incremental: a filter above a limit per key
select id from (select distinct on (a) * from t order by a, id) where b > 1 and a > 0;
-- incremental: a filter above a window on another column
select * from (select id, b, count(*) over (partition by a) as n from t) where b > 1;
-- incremental: in with types that differ
select id from t where a::text in (select a::text from u) and x not in (select a from u where a > 1);
-- incremental: a subquery in having
select a, count(*) as n from t group by a having count(*) >= (select count(*) - 1 from u);
-- incremental: nested correlation
select id from t where exists (from u where u.a = t.a and exists (from t as w where w.b = u.a));
-- full: correlation two levels up
select id from t where exists (from u where exists (from u as w where w.a = t.b and w.a > u.a));
-- full: a list of a subquery's rows
select a, (select list(v order by v) from u) as vs from t group by a;
-- incremental: a field named like a table
select t.p, st.q from (select st as t, st from t) as w;
-- incremental: a table named like a struct column
select st.a, st.st.p from t as st;
-- incremental: a lambda parameter named like a table
select list_transform([st], t -> t.p + a) as p from t;
-- incremental: a lambda parameter named like an alias
select a + 1 as k, list_transform(l, k -> k * 2) as p from t;
-- incremental: a lambda over an aggregate
select a, list_transform([1, 2], a -> a + sum(b)) as p from t group by a;
-- incremental: a lambda as a key
select list_transform(l, e -> e % 2) as p, count(*) as n from t group by list_transform(l, e -> e % 2);
-- incremental: a JSON arrow beside a lambda
select list_transform((j -> 'n')::int[], e -> e + 1) as p from (select json_object('n', l) as j from t);
-- incremental: a struct from lateral aliases
select a + 1 as p, struct_pack(p := p, b) as q, row(p, b) = row(2, 1) as r from t;
-- incremental: names of columns without an alias
select "count_star()" + "sum(b)" as p, "(a + 1)" from (select a + 1, count(*), sum(b) from t group by 1);
-- incremental: a constant alias meets a date
select '2020-01-02' as day, id from t where date '2020-01-01' + a = day;
-- incremental: a constant alias meets a narrow number
select 100 as n, typeof(n + a::tinyint) as p from t;
-- incremental: NULL in a CTE meets text and numbers
with c as (select id, null as n from t) select coalesce(n, 'x') as p, coalesce(n, 1.5) as q from c;
-- full: a list of NULL and an empty list
select id, p || [s] as q, e || [s] as f from (select *, [null] as p, [] as e from t);
-- incremental: a union of text literals and dates
select '2020-01-01' as day from u union all select date '2020-01-01' + a from t;
-- incremental: a union of structs with other fields
select st from t union all select {q: v, z: 1} from u;
-- incremental: a union that is distinct before it widens
select a::text as p from t union select 1.0 from u union select 1 from u;
-- incremental: a chain of unions by name
select a from t union by name select v from u union all by name select 1.5e0 as a, 2 as v;
-- incremental: a float meets a decimal in a union
select d from t union all select a::float / 3 from u;
-- top-n: an order by a constant
select id from t order by 1 + 1, id limit 99;
-- incremental: ties in rank
select id from t qualify 2 > rank() over (partition by a order by b desc);
-- incremental: a rank that is not bounded above
select id from t qualify row_number() over (partition by a order by id) > 1;
-- incremental: a rank bounded by a fraction
select id from t qualify row_number() over (partition by a order by id) < 1.5;
-- incremental: a rank that an exemption leaves visible
select id, n from (select *, row_number() over (partition by a order by id) as n from t) where n = 1 or b = 2;
-- incremental: an exemption beside a second window
select id, count(*) over (partition by s) as n from t qualify b = 2 or row_number() over (partition by a order by id) = 1;
-- incremental: two ranks
select id from t qualify row_number() over (partition by a order by id) = 1 and row_number() over (partition by s order by id) = 1;
-- incremental: windows that depend on their partition's size
select id, ntile(2) over w as p, percent_rank() over w as q, nth_value(b, 2) over w as r, list(id order by id desc) over w as z from t window w as (partition by a order by id);
-- incremental: a window over a constant partition
select id, row_number() over (partition by 1 order by id) as n from t;
-- incremental: distinct with a window and qualify
select distinct a, max(b) over (partition by a) as most from t qualify most > 0;
-- incremental: distinct on over groups
select distinct on (a) a, s, count(*) as n from t group by a, s order by a, n desc, s;
-- incremental: an outer join on nothing
select id, v from t left join u on false union all select id, v from t left join u on t.a = 1 and u.a = 2;
-- incremental: an outer join on either of two keys
select id, v from t full join u on t.a = u.a or t.b = u.a;
-- incremental: a join nested on the right
select t.id, w.id as other from t left join (u join t as w on w.b = u.a) on t.a = u.a;
-- incremental: a comma beside a join
select t.id, w.v from t, u join u as w using (a) where t.a = u.a;
-- incremental: an alias in a join condition
select t.a + 1 as k, v from t join u on t.a = u.a where k = 2;
-- incremental: a generated series
select n, count(id) as hits from generate_series(0, 3) as g(n) left join t on t.a = n group by n;
-- incremental: an unnest of structs in from
select id, p, q from t, unnest([st]) as x(e), lateral (select 1 as p, 2 as q);
-- incremental: a left unnest with a condition
select id, e from t left join unnest(l) as x(e) on e > b;
-- incremental: the spread of one row and of none
select a, round(stddev(b), 9) as p, round(var_pop(d), 9) as q, round(corr(b, id), 9) as r, round(geomean(id), 9) as g from t group by a;
-- incremental: aggregates of times
select a, avg(interval (id) day) as p, max(date '2020-01-01' + id::int) as q, min(l) as r, max(st) as z from t group by a;
-- incremental: count of a struct with NULL fields
select count(st) as p, count(distinct st) as q, count(distinct l) as r from t;
-- incremental: having without group by
select 1 as one from t having count(*) > 8;
-- incremental: an aggregate in order by alone
select a from t group by a order by sum(b) desc, a limit 2;
-- incremental: a rollup of a key and an expression over it
select a, a + 1 as p, count(*) as n from t group by rollup (a, a + 1);
-- incremental: a rollup with a holistic aggregate
select a, s, median(b) as p from t group by a, rollup (s);
-- incremental: a materialized CTE that nobody reads
with unread as materialized (select random() as r), c as not materialized (from t) select id from c;
-- incremental: exists over an aggregate
select id from t where exists (select count(*) from u where false);
-- full: exists over a correlated aggregate
select id from t where exists (select max(v) from u where u.a = t.a);
-- incremental: a correlated count of nothing
select id, (select count(*) from u where u.a = t.a and u.a > 9) as n, (select 1 from u where u.a = t.a) as one from t;
-- full: a sample
select id from t using sample 100 percent (bernoulli);
-- full: a row id
select count(rowid) as n from t;
-- full: a trailing comment and a setting
select id, current_setting('threads') > 0 as p from t -- why not
;
-- full: pivot without in
pivot (select a, s from t where id < 9) on a using count(*);
-- full: a fallback over a view, a CTE and odd literals
with c as (select p, 1e2 as hundred from by_hand) select #1 * 1.0e0 / 3 as p, hundred, 100000000000000000000e0 as big, 2. as two from c;
-- incremental: a recursive CTE over a subquery's groups
with recursive r(n) as (select a from (select distinct a from t) union select n + 1 from (from r) where n < 4) select n from r;
