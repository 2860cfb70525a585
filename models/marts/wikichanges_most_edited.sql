with pages as (
    select
        title,
        uri,
        count(*) as edit_count
    from {{ ref('wikichanges_parsed') }}
    where title is not null and {{ is_counted_change('type') }}
    group by title, uri
)

select *
from pages
-- Snowflake maintains this form incrementally; `limit 10` it does not.
qualify row_number() over (order by edit_count desc, title, uri) <= 10
order by edit_count desc, title, uri
