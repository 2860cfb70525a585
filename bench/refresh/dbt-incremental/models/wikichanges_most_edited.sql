{{ config(materialized='table') }}

select title, uri, edit_count
from {{ ref('page_counts') }}
order by edit_count desc, title, uri
limit 10
