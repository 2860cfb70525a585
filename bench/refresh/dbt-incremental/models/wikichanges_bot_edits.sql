{{ config(materialized='incremental', incremental_strategy='delete+insert', unique_key='domain') }}

with added as (
    select
        domain,
        count(case when bot then 1 end) as bot_edits,
        count(case when not coalesce(bot, false) then 1 end) as human_edits,
        max(received_at) as seen_until
    from {{ ref('wikichanges_parsed') }}
    where {{ is_new('received_at', 'seen_until') }}
    group by domain
)

{% if is_incremental() %}
select
    domain,
    added.bot_edits + coalesce(stored.bot_edits, 0) as bot_edits,
    added.human_edits + coalesce(stored.human_edits, 0) as human_edits,
    added.seen_until
from added
left join {{ this }} as stored using (domain)
{% else %}
select * from added
{% endif %}
