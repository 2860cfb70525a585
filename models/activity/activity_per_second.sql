with changes as (
    select
        timestamp as starts_at,
        coalesce(bot, false) as is_bot,
        type in ('edit', 'new') as is_edit,
        {{ length_change() }} as delta_len
    from {{ ref('wikichanges_parsed') }}
    where timestamp is not null
)

select
    starts_at,
    count(*) as changes,
    count(case when is_bot then 1 end) as bot_changes,
    count(case when not is_bot then 1 end) as human_changes,
    count(case when is_edit then 1 end) as edits,
    count(case when is_edit and is_bot then 1 end) as bot_edits,
    count(case when is_edit and not is_bot then 1 end) as human_edits,
    coalesce(sum(case when is_edit then delta_len end), 0)::bigint as delta_len
from changes
group by starts_at
