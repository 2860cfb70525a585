{{ config(materialized='view') }}

select
    wiki,
    language_code,
    language,
    score,
    -- Rounded, so that the last digits of a float do not decide a tie.
    row_number() over (order by round(score, 9) desc, wiki) as rank,
    recent_edits,
    baseline_mean,
    baseline_stddev,
    baseline_seconds,
    starts_at as scored_at
from {{ ref('wiki_battle_seconds') }}
where seconds_ago = 0
