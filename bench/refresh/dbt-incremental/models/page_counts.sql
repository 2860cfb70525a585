{{ config(materialized='incremental', incremental_strategy='delete+insert', unique_key=['title', 'uri']) }}

with added as (
    select title, uri, count(*) as edit_count, max(received_at) as seen_until
    from {{ ref('wikichanges_parsed') }}
    where title is not null and {{ is_new('received_at', 'seen_until') }}
    group by title, uri
)

{% if is_incremental() %}
select title, uri, added.edit_count + coalesce(stored.edit_count, 0) as edit_count, added.seen_until
from added
left join {{ this }} as stored using (title, uri)
{% else %}
select * from added
{% endif %}
