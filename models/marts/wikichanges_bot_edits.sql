select
    domain,
    count(case when bot then 1 end) as bot_edits,
    count(case when not coalesce(bot, false) then 1 end) as human_edits
from {{ ref('wikichanges_parsed') }}
where {{ is_counted_change('type') }}
group by domain
