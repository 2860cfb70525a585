with changes as (
    select
        dt::date as day,
        wiki,
        type,
        domain,
        -- An event dated well after it arrived must not move the present.
        case when dt - interval '1 minute' <= received_at then dt end as credible_at,
        coalesce(bot, false) as is_bot,
        minor as is_minor,
        {{ length_change() }} as delta_len
    from {{ ref('wikichanges_parsed') }}
)

select
    day,
    wiki,
    type,
    max(domain) as domain,
    max(credible_at) as latest_at,
    count(*) as changes,
    count(case when is_bot then 1 end) as bot_changes,
    count(case when not is_bot then 1 end) as human_changes,
    count(case when is_minor then 1 end) as minor_changes,
    count(case when delta_len > 0 then 1 end) as grown,
    count(case when delta_len <= 0 then 1 end) as shrunk,
    count(case when delta_len = 0 then 1 end) as same_size,
    coalesce(sum(delta_len), 0)::bigint as net_growth
from changes
group by day, wiki, type
