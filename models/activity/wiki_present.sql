{{ config(materialized='view') }}

select
    max(latest_at) as present_at,
    max(latest_at)::date as today
from {{ ref('daily_changes') }}
