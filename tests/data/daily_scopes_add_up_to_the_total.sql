with scopes as (
    select day, scope, sum(changes) as changes
    from {{ ref('daily_counters') }}
    group by day, scope
)

select day
from scopes
group by day
having count(*) <> 3 or min(changes) <> max(changes)
