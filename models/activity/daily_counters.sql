{{ config(materialized='view') }}

with scoped as (
    select 'total' as scope, null as name, * from {{ ref('daily_changes') }}
    union all
    select 'wiki' as scope, wiki as name, * from {{ ref('daily_changes') }}
    union all
    select 'type' as scope, type as name, * from {{ ref('daily_changes') }}
)

select
    day,
    scope,
    name,
    sum(changes)::bigint as changes,
    sum(bot_changes)::bigint as bot_changes,
    sum(human_changes)::bigint as human_changes,
    sum(minor_changes)::bigint as minor_changes,
    sum(grown)::bigint as grown,
    sum(shrunk)::bigint as shrunk,
    sum(same_size)::bigint as same_size,
    sum(net_growth)::bigint as net_growth
from scoped
group by day, scope, name
