{{ config(materialized='view') }}

{%- set baseline = whole_number('battle_baseline_seconds', 3600) %}
{%- set shown = 60 %}
{%- set averaged = 20 %}
{%- set scored = shown + averaged - 1 %}

with edits as (
    {{ recent_wikipedia_edits(baseline, 'seconds') }}
),

counted_seconds as (
    select
        wiki,
        datediff('second', dt, present_at) as seconds_ago,
        max(language_code) as language_code,
        count(*) as edits,
        min(received_at) as received_at,
        min(datediff('second', dt, received_at)) <= 60 as is_live
    from edits
    where datediff('second', dt, present_at) < {{ baseline }}
    group by 1, 2
),

-- An edit that straggles in from before the live reading began is no history:
-- the seconds around it were never recorded.
busy_seconds as (
    select *
    from counted_seconds
    qualify coalesce(
        seconds_ago <= max(case when is_live then seconds_ago end) over ()
        or received_at <= min(case when is_live then received_at end) over (),
        true
    )
),

-- History starts with the baseline's first edit, so the time before a young
-- database began does not count as silence.
contenders as (
    select
        wiki,
        max(language_code) as language_code,
        max(max(seconds_ago)) over () as history_seconds
    from busy_seconds
    group by wiki
),

empty_seconds as (
    select contenders.wiki, ages.seconds_ago, 0 as edits
    from contenders
    inner join (values ({{ range(scored) | join('), (') }})) as ages (seconds_ago)
        on ages.seconds_ago <= contenders.history_seconds
),

-- Seconds too old to be scored matter only by their sums, so they share a row.
seconds as (
    select
        wiki,
        least(seconds_ago, {{ scored }}) as seconds_ago,
        sum(edits)::bigint as edits,
        sum(edits * edits)::bigint as squares
    from (
        select wiki, seconds_ago, edits from busy_seconds
        union all
        select wiki, seconds_ago, edits from empty_seconds
    ) as all_seconds
    group by 1, 2
),

-- Each second is measured against all those before it.
baselines as (
    select
        seconds.wiki,
        contenders.language_code,
        seconds.seconds_ago,
        seconds.edits,
        contenders.history_seconds - seconds.seconds_ago as n,
        sum(seconds.edits) over (
            partition by seconds.wiki order by seconds.seconds_ago desc
            rows between unbounded preceding and 1 preceding
        )::double as total,
        sum(seconds.squares) over (
            partition by seconds.wiki order by seconds.seconds_ago desc
            rows between unbounded preceding and 1 preceding
        )::double as total_squares
    from seconds
    inner join contenders on seconds.wiki = contenders.wiki
),

moments as (
    select
        *,
        total / nullif(n, 0) as mean,
        sqrt(greatest(n * total_squares - total * total, 0)) / nullif(n, 0) as deviation
    from baselines
    where seconds_ago < {{ scored }}
),

z_scores as (
    select
        *,
        case when n >= 2 then coalesce((edits - mean) / nullif(deviation, 0), 0) end as z_score
    from moments
),

scores as (
    select
        *,
        avg(z_score) over (
            partition by wiki order by seconds_ago desc
            rows between {{ averaged - 1 }} preceding and current row
        ) as score,
        sum(edits) over (
            partition by wiki order by seconds_ago desc
            rows between {{ averaged - 1 }} preceding and current row
        ) as recent_edits
    from z_scores
)

select
    scores.wiki,
    scores.language_code,
    coalesce(languages.language, scores.language_code) as language,
    {{ seconds_before("date_trunc('second', present.present_at)", 'scores.seconds_ago') }} as starts_at,
    scores.seconds_ago,
    scores.edits,
    scores.z_score,
    coalesce(scores.score, 0) as score,
    scores.recent_edits::bigint as recent_edits,
    scores.mean as baseline_mean,
    scores.deviation as baseline_stddev,
    scores.n as baseline_seconds
from scores
cross join {{ ref('wiki_present') }} as present
left join {{ ref('wiki_languages') }} as languages
    on scores.language_code = languages.language_code
where scores.seconds_ago < {{ shown }}
