-- Questions that an analyst might ask of the changes. Each follows a line that names it.
-- `wikis` is a seed: wiki, language, project, active_editors.

-- name: edits_per_minute
select date_trunc('minute', dt) as minute, count(*) as edits
from wikichanges_parsed
where type = 'edit'
group by 1
order by 1;

-- name: headline_numbers
select
    count(*) as changes,
    count(distinct "user") as users,
    count(distinct wiki) as wikis,
    min(dt) as first_seen,
    max(dt) as last_seen
from wikichanges_parsed;

-- name: bot_share_by_wiki
select wiki, round(100.0 * sum(case when bot then 1 else 0 end) / count(*), 1) as bot_percent
from wikichanges_parsed
group by wiki
having count(*) >= 20
order by bot_percent desc;

-- name: top_human_editors
select "user", count(*) as edits, count(distinct title) as pages
from wikichanges_parsed
where not bot and type in ('edit', 'new')
group by "user"
order by edits desc, "user"
limit 20;

-- name: bytes_added_and_removed
with deltas as (
    select wiki, length_new - coalesce(length_old, 0) as delta
    from wikichanges_parsed
    where length_new is not null
)
select
    wiki,
    sum(delta) filter (where delta > 0) as added,
    -sum(delta) filter (where delta < 0) as removed,
    sum(delta) as net
from deltas
group by all;

-- name: new_articles
select dt, wiki, title, "user", length_new as bytes
from wikichanges_parsed
where type = 'new' and namespace = 0;

-- name: biggest_removals
select wiki, title, "user", length_old - length_new as removed
from wikichanges_parsed
where length_new < length_old
order by removed desc, meta_id
limit 25;

-- name: latest_edit_per_page
select wiki, title, "user", dt, comment
from wikichanges_parsed
where type = 'edit'
qualify row_number() over (partition by wiki, title order by dt desc, meta_id) = 1;

-- name: first_edit_per_user
with numbered as (
    select *, row_number() over (partition by "user" order by dt, meta_id) as nth
    from wikichanges_parsed
    where type = 'edit'
)
select "user", wiki, title, dt from numbered where nth = 1;

-- name: top_three_pages_per_wiki
select wiki, title, count(*) as edits, rank() over (partition by wiki order by count(*) desc) as place
from wikichanges_parsed
where type = 'edit'
group by wiki, title
qualify place <= 3;

-- name: share_of_all_changes
select wiki, count(*) as changes, round(count(*) / sum(count(*)) over (), 4) as share
from wikichanges_parsed
group by wiki;

-- name: running_total
with per_minute as (
    select date_trunc('minute', dt) as minute, count(*) as changes from wikichanges_parsed group by 1
)
select minute, changes, sum(changes) over (order by minute) as so_far from per_minute;

-- name: moving_average_per_wiki
select
    wiki,
    time_bucket(interval '30 seconds', dt) as bucket,
    avg(count(*)) over (partition by wiki order by bucket rows 4 preceding) as smoothed
from wikichanges_parsed
group by wiki, bucket;

-- name: edit_size_percentiles
select
    wiki,
    median(abs(length_new - length_old)) as p50,
    quantile_cont(abs(length_new - length_old), 0.95) as p95
from wikichanges_parsed
where type = 'edit'
group by wiki;

-- name: edit_size_spread
select bot, round(avg(length_new - length_old), 2) as mean, round(stddev(length_new - length_old), 2) as deviation
from wikichanges_parsed
where type = 'edit'
group by bot;

-- name: edit_size_histogram
select
    case
        when abs(length_new - length_old) < 10 then 'tiny'
        when abs(length_new - length_old) < 500 then 'ordinary'
        else 'large'
    end as size,
    count(*) as edits
from wikichanges_parsed
where type = 'edit'
group by size;

-- name: editors_by_activity
select edits, count(*) as editors
from (select "user", count(*) as edits from wikichanges_parsed where not bot group by 1) per_user
group by edits;

-- name: hour_of_week
select dayname(dt) as day, extract(hour from dt) as hour, count(*) as changes
from wikichanges_parsed
group by day, hour;

-- name: sessions
with gaps as (
    select
        "user",
        dt,
        meta_id,
        dt - lag(dt) over (partition by "user" order by dt, meta_id) > interval '1 minute' as is_break
    from wikichanges_parsed
    where not bot
),
numbered as (
    select *, sum(coalesce(is_break, true)::int) over (partition by "user" order by dt, meta_id) as session
    from gaps
)
select "user", session, min(dt) as started, max(dt) as ended, count(*) as changes
from numbered
group by 1, 2;

-- name: quick_follow_ups
select a.wiki, a.title, a."user" as first_user, b."user" as second_user, b.dt
from wikichanges_parsed a
join wikichanges_parsed b
    on a.wiki = b.wiki
    and a.title = b.title
    and b.dt > a.dt
    and b.dt <= a.dt + interval '1 minute'
where a.type = 'edit' and b.type = 'edit' and a."user" <> b."user";

-- name: contested_pages
select wiki, title, count(distinct "user") as editors, count_if(comment ilike '%revert%') as reverts
from wikichanges_parsed
where type = 'edit'
group by wiki, title
having editors > 1 and reverts > 0;

-- name: edits_per_language
select w.language, count(*) as edits
from wikichanges_parsed c
inner join wikis w using (wiki)
where c.type = 'edit'
group by w.language;

-- name: changes_per_project
select coalesce(w.project, 'other') as project, count(*) as changes
from wikichanges_parsed c
left join wikis w on w.wiki = c.wiki
group by 1;

-- name: every_listed_wiki
select w.wiki, count(c.meta_id) as new_pages, count(c.meta_id) * 1000 / max(w.active_editors) as per_thousand
from wikis w
left join wikichanges_parsed c on c.wiki = w.wiki and c.type = 'new'
group by w.wiki;

-- name: unlisted_wikis
select distinct wiki, domain
from wikichanges_parsed
where wiki not in (select wiki from wikis);

-- name: changes_on_wikipedias
select type, count(*) as changes
from wikichanges_parsed
where wiki in (select wiki from wikis where project = 'wikipedia')
group by type;

-- name: new_pages_never_edited
select n.wiki, n.title, n.dt
from wikichanges_parsed n
where n.type = 'new'
    and not exists (
        select 1 from wikichanges_parsed e
        where e.type = 'edit' and e.wiki = n.wiki and e.title = n.title
    );

-- name: cross_wiki_editors
select "user", count(distinct wiki) as wikis, string_agg(distinct wiki, ', ' order by wiki) as which
from wikichanges_parsed
where not bot
group by "user"
having count(distinct wiki) > 2;

-- name: comment_words
select word, count(*) as uses
from (select unnest(string_split(lower(comment), ' ')) as word from wikichanges_parsed where not bot)
where length(word) > 4
group by word
order by uses desc, word
limit 50;

-- name: edited_sections
select regexp_extract(comment, '/\* (.*?) \*/', 1) as section, count(*) as edits
from wikichanges_parsed
where comment like '/*%'
group by section;

-- name: log_actions_with_subtotals
select log_type, log_action, count(*) as entries
from wikichanges_parsed
where type = 'log'
group by rollup (log_type, log_action);

-- name: types_side_by_side
pivot (select wiki, type from wikichanges_parsed)
on type in ('edit', 'new', 'log', 'categorize')
using count(*)
group by wiki;

-- name: last_editor
select wiki, title, arg_max("user", revision_new) as last_editor, max(revision_new) as revision
from wikichanges_parsed
where revision_new is not null
group by wiki, title;

-- name: latest_change_per_wiki
select distinct on (wiki) wiki, dt, title
from wikichanges_parsed
order by wiki, dt desc, meta_id;

-- name: newest_changes
select dt, wiki, title, "user" from wikichanges_parsed order by dt desc, meta_id limit 100;

-- name: moderation_feed
select dt, wiki, 'block' as event, title as subject from wikichanges_parsed where log_type = 'block'
union all
select dt, wiki, 'deletion', title from wikichanges_parsed where log_type = 'delete'
union all
select dt, wiki, 'blanking', title from wikichanges_parsed where length_new < 0.5 * length_old;

-- name: creators_who_also_edit
select "user" from wikichanges_parsed where type = 'new'
intersect
select "user" from wikichanges_parsed where type = 'edit';

-- name: pages_only_bots_touch
select wiki, title, count(*) as edits
from wikichanges_parsed
where type = 'edit'
group by wiki, title
having bool_and(bot);

-- name: busier_than_average
with per_wiki as (select wiki, count(*) as changes from wikichanges_parsed group by wiki)
select * from per_wiki where changes > (select avg(changes) from per_wiki);

-- name: last_minute
select wiki, count(*) as changes
from wikichanges_parsed
where dt > (select max(dt) from wikichanges_parsed) - interval '1 minute'
group by wiki;

-- name: edits_far_above_the_wikis_mean
with usual as (
    select wiki, avg(abs(length_new - length_old)) as mean from wikichanges_parsed group by wiki
)
select c.wiki, c.title, c.length_new - c.length_old as delta
from wikichanges_parsed c
join usual on usual.wiki = c.wiki
where abs(c.length_new - c.length_old) > 3 * usual.mean;

-- name: newcomer_cohorts
with firsts as (
    select "user", date_trunc('minute', min(dt)) as cohort from wikichanges_parsed group by 1
)
select f.cohort, date_diff('minute', f.cohort, c.dt) as age, count(distinct c."user") as active
from wikichanges_parsed c
join firsts f using ("user")
group by 1, 2;

-- name: bots_against_people
with bots as (select wiki, count(*) as n from wikichanges_parsed where bot group by 1),
people as (select wiki, count(*) as n from wikichanges_parsed where not bot group by 1)
select coalesce(b.wiki, p.wiki) as wiki, coalesce(b.n, 0) as bots, coalesce(p.n, 0) as people
from bots b
full outer join people p on b.wiki = p.wiki;

-- name: minute_on_minute
select minute, changes, changes - lag(changes) over (order by minute) as growth
from (select date_trunc('minute', dt) as minute, count(*) as changes from wikichanges_parsed group by all);

-- name: editor_deciles
with per_user as (select "user", count(*) as edits from wikichanges_parsed group by 1),
ranked as (select *, ntile(10) over (order by edits desc, "user") as decile from per_user)
select decile, sum(edits) as edits from ranked group by decile;

-- name: patrol_backlog
select wiki, count(*) as waiting, min(dt) as oldest
from wikichanges_parsed
where patrolled = false
group by wiki;

-- name: publishing_delay
select server_name, max(epoch_ms(dt) - epoch_ms("timestamp")) as worst_ms, avg(epoch_ms(dt) - epoch_ms("timestamp")) as mean_ms
from wikichanges_parsed
group by server_name;

-- name: temporary_accounts
select dt::date as day, "user" like '~%' as is_temporary, count(*) as edits, avg(minor::int) as minor_share
from wikichanges_parsed
where type = 'edit' and not bot
group by all;

-- name: listed_wikis_last_seen
select w.wiki, (select max(c.dt) from wikichanges_parsed c where c.wiki = w.wiki) as last_seen
from wikis w;

-- name: typical_page_length
select median(length_new) as bytes from wikichanges_parsed where namespace = 0;
