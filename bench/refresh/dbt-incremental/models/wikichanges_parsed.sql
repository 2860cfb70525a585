{{ config(materialized='incremental', incremental_strategy='append') }}

with new_events as (
    select *
    from {{ source('wikimedia', 'wikichanges') }}
    where {{ is_new('loaded_at', 'received_at') }}
),

parsed as ({{ parse_events('new_events') }})

select *
from parsed
{% if is_incremental() %}
anti join (
    select dt, meta_id from {{ this }} where dt >= (select min(dt) from parsed)
) using (dt, meta_id)
{% endif %}
